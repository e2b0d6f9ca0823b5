"""The bundled workloads, and what compare and record make of them."""

import gzip
import subprocess
from statistics import mean

import pytest

from kernel_runs import faultline, kernel_policies, results
from paths import BUILD

SMALL = ["scan 100", "loop 50 4", "hotloop 50 3 12", "phases 60 20 4 300", "skew 60 1500",
         "matmul 110 3", "mergesort 5000"]


def faults(rows):
    return {row["policy"]: row["counters"]["faults"] for row in rows}


@pytest.mark.parametrize("program", SMALL)
def test_a_workload_runs_on_linux_too(program):
    name, *sizes = program.split()
    assert subprocess.run(["qemu-i386", BUILD / "bin" / name, *sizes], timeout=60).returncode == 0


def assert_progress_in_8_frames(program, policies):
    rows = results("compare", "--policy", policies, "--frames", 8, "--", *program.split())
    for row in rows:
        count = row["counters"]
        assert count["faults"] >= faults(rows)["opt"]
        if row["policy"] != "opt":
            assert count["faults"] == sum(count[source] for source in
                                          ("zero_fills", "file_reads", "swap_ins", "cow_copies"))
            assert count["evictions"] == count["faults"] - 8
    return rows


@pytest.mark.parametrize("program", SMALL)
def test_a_workload_keeps_its_data_in_8_frames(program):
    assert_progress_in_8_frames(program, "lru-war,opt")


def test_policies_that_evict_the_newest_page_make_progress_in_8_frames():
    assert_progress_in_8_frames("matmul 110 3", "mru,lifo,lfu,mfu,opt")


@pytest.mark.full
@pytest.mark.parametrize("program", SMALL)
def test_every_policy_makes_progress_in_8_frames(program):
    assert len(assert_progress_in_8_frames(program, "all")) == len(kernel_policies()) + 1


def test_lru_war_saves_over_55_percent_on_the_loop():
    rows = results("compare", "--policy", "lru,lru-war", "--frames", 1024, "--", "loop", 1536, 20)
    assert faults(rows)["lru-war"] <= 0.45 * faults(rows)["lru"]
    counters = rows[1]["counters"]
    by_state = [count for name, count in counters.items() if name.endswith("_evictions")]
    assert len(by_state) == 3 and sum(by_state) == counters["evictions"]


@pytest.mark.parametrize("words", ["loop x", "loop 0", "scan 1 2", "skew -5", "matmul 99999"])
def test_wrong_sizes_get_the_usage(words):
    done = faultline("run", "--", *words.split())
    assert done.returncode == 2 and f"usage: {words.split()[0]} [" in done.stderr


def test_a_full_swap_kills_the_program_not_the_kernel():
    done = faultline("run", "--frames", 16, "--swap", 20, "--", "scan", 100)
    assert done.returncode == 137
    assert "swap is full" in done.stderr and "0x" in done.stderr


@pytest.mark.parametrize("frames", [16, 200, 3000, 20000])
def test_a_fault_scans_only_the_tables_that_were_touched(frames):
    """A step of the loop touches its page and the code, and the stack at most: one table each."""
    counters = results("run", "--policy", "lru", "--frames", frames, "--", "loop", frames * 3 // 2,
                       2)["counters"]
    assert 32 <= counters["ptes_scanned"] / counters["faults"] <= min(frames * 32, 1024 + 2 * 32)


@pytest.mark.parametrize("name", ["trace", "trace.gz"])
def test_a_recorded_trace_holds_the_reads_and_writes(name, tmp_path):
    assert faultline("record", "-o", tmp_path / name, "--", "loop", 40, 3).returncode == 0
    data = (tmp_path / name).read_bytes()
    lines = (gzip.decompress(data) if name.endswith(".gz") else data).decode().splitlines()
    assert lines[0] == "# faultline-trace 2"
    stack, *written = [int(line.split()[0], 16) >> 12 for line in lines if line.endswith("W")]
    data = [page for page in written if page != stack]
    assert data == 3 * list(range(data[0], data[0] + 40))
    assert any(line.endswith("R") for line in lines)

    ample, = results("sim", tmp_path / name, "--policy", "opt", "--frames", 100)
    assert ample["counters"]["faults"] == results("run", "--", "loop", 40, 3)["counters"]["faults"]


def test_a_failed_recording_leaves_the_older_trace(tmp_path):
    (tmp_path / "trace").write_text("1 2 3")
    assert faultline("record", "-o", tmp_path / "trace", "--", "/dev/null").returncode == 2
    assert (tmp_path / "trace").read_text() == "1 2 3"


@pytest.mark.full
def test_compare_repeats_exactly_by_either_loader():
    direct, grub = (faultline("compare", "--csv", "--boot", boot) for boot in ("direct", "grub"))
    assert direct.returncode == 0, direct.stderr
    assert len(direct.stdout.splitlines()) == 1 + 7 * 5
    assert direct.stdout == grub.stdout


@pytest.mark.full
def test_the_reconstruction_meets_the_papers_gnuplot_row():
    rows = results("compare", "--policy", "lru,lru-war", "--frames", "100:7700:100",
                   "--", "hotloop", 7698, 3, 20)
    changes = [100 * (war["counters"]["faults"] / lru["counters"]["faults"] - 1)
               for lru, war in zip(rows[::2], rows[1::2])]
    assert [min(changes), mean(changes), max(changes)] == pytest.approx([-66.22, -33.38, -0.53],
                                                                        abs=0.5)
