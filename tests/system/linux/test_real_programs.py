"""Debian's own i386 programs, unchanged, give the right bytes however they are paged."""

import os
import re
import subprocess
import zlib
from itertools import product

import pytest

import real_programs
from driver.jobs import JOBS
from kernel_runs import BUSYBOX, faultline, results, with_json
from paths import BUILD
from real_programs import ALONE, SHARED_ARGUMENTS, TOGETHER
from studies.command import AMPLE_FRAMES

SETTINGS = list(product(["lru-war", "clock", "adaptive"], ["global", "partitioned"]))
STRESSORS = {
    "vm": "--vm-bytes 2M --vm-ops 1000",
    "mmap": "--mmap-bytes 2M --mmap-ops 4",
    "mremap": "--mremap-bytes 2M --mremap-ops 4",
    "msync": "--msync-bytes 2M --msync-ops 1000",
    "malloc": "--malloc-bytes 32K --malloc-max 256 --malloc-ops 5000",
    "brk": "--brk-ops 3000",
    "hdd": "--hdd-bytes 4M --hdd-ops 300",
}


def check(name, case, folder):
    """With ample frames and a quarter. Unless all are asked for, the name picks one setting."""
    expected = case.expected or real_programs.under_qemu(case, folder)
    assert expected
    words = ["--root", case.root, *(f"--file={path}" for path in case.files),
             *([f"--output={case.result}:{folder}/result"] if case.result else [])]

    def run(policy, scope, frames):
        done = with_json("run", "--policy", policy, "--scope", scope, "--frames", frames, *words,
                         "--", *case.command, stdin=case.input)
        assert done.returncode == 0 and "kernel: " not in done.stderr, done.stderr
        is_same = ((folder / "result").read_bytes() if case.result else done.stdout) == expected
        assert is_same, (policy, scope, frames)
        return done.json

    chosen = [SETTINGS[zlib.crc32(name.encode()) % len(SETTINGS)]]
    for setting in SETTINGS if os.environ.get("FAULTLINE_ALL_SETTINGS") else chosen:
        filled = run(*setting, AMPLE_FRAMES)["peak_frames"]
        assert run(*setting, filled // 4)["counters"]["evictions"] > 0


@pytest.mark.full
@pytest.mark.parametrize("name", [name for name in JOBS if JOBS[name].package])
def test_a_job_of_the_projects(name, tmp_path):
    check(f"own {name}", real_programs.own_job(name, tmp_path), tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("name", SHARED_ARGUMENTS)
def test_a_reference_job(name, tmp_path):
    check(name, real_programs.shared_job(name, tmp_path), tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("name", [*ALONE, *TOGETHER])
def test_another_program(name, tmp_path):
    check(name, real_programs.other_program(name, tmp_path), tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("name", STRESSORS)
def test_stress_ng_verifies_what_it_wrote(name):
    root = real_programs.fetched("stress-ng")
    done = with_json("run", "--root", root, "--frames", 256,
                     "--", "stress-ng", "--verify", "--temp-path", "/tmp", "--metrics-brief",
                     f"--{name}", 1, *STRESSORS[name].split())
    said = done.stdout.decode() + done.stderr
    assert done.returncode == 0 and " successful run completed" in said, said
    assert "skipping" not in said and "fail:" not in said, said
    assert done.json["counters"]["writebacks"] > 0


@pytest.mark.full
def test_a_job_is_one_word_and_has_its_own_input():
    done = faultline("run", "--job", "f2c", stdin=b"not this")
    assert done.returncode == 0 and b"rel239_" in done.stdout
    lru, optimum = results("compare", "--job", "4ti2", "--policy", "lru,opt", "--window", 64)
    assert (lru["workload"], lru["frames"]) == ("4ti2", JOBS["4ti2"].frames)
    assert lru["counters"]["faults"] > optimum["counters"]["faults"] > lru["frames"]


@pytest.mark.full
@pytest.mark.parametrize("job", ["gnuplot", "cc1"])
def test_learned_spares_swap_by_dropping_the_pages_of_files(job):
    lru, learned = (run["counters"] for run in results("compare", "--job", job,
                                                       "--policy", "lru,learned"))
    assert learned["writebacks"] < 0.7 * lru["writebacks"]
    assert learned["swap_ins"] < lru["swap_ins"] and learned["faults"] <= 1.02 * lru["faults"]


def test_the_kernel_tells_learned_which_pages_a_file_can_supply(tmp_path):
    """In the log, e evicts a clean page and w a dirty one. A replayed trace has no file."""
    log, trace = tmp_path / "log", tmp_path / "trace"
    options = ["--policy", "learned", "--frames", 20, "--events", log]
    results("run", *options, "--", BUSYBOX, "ls", "/")
    assert set(re.findall(r"bonus,clean-file,\d+; (.)", log.read_text())) == {"e"}

    trace.write_text("".join(f"{step % 30}\n" for step in range(90)))
    results("replay", *options, trace)
    assert "@why=" in log.read_text() and "bonus" not in log.read_text()


def test_the_hypercube_delivers_by_shortest_paths_and_is_not_changed_by_paging():
    """Between random nodes of a cube of 6 dimensions, 3 bits differ on average."""
    done = faultline("run", "--frames", 8, "--", "hypercube", 6, 100)
    unpaged = subprocess.check_output(["qemu-i386", BUILD / "bin/hypercube", "6", "100"])
    assert done.stdout == unpaged
    nodes, _, sent, delivered, dropped, hops, delay = map(int, re.findall(rb"\d+", done.stdout))
    assert (nodes, delivered, dropped) == (64, sent, 0)
    assert hops / delivered == pytest.approx(3, abs=0.1) and delay >= hops
