"""What a recording knows: its end, its references, its processes, and its pages' sources."""

import gzip
import subprocess

import pytest

from kernel_runs import faultline, results
from paths import SIMULATOR
from simulator import converted, read, refuse, results as simulate, sim

MIX = ["--", "mix", "touches=600", "loop:60", "uniform:30"]
FORMS = ["t", "t.gz", "t.fltrace", "t.fltrace.gz"]

# Each pass has three instructions, one read and one write. It is in one page, with its stack.
COUNTED = """
    global _start
    _start: mov ecx, {passes}
    again:  add dword [esp], 1
            dec ecx
            jnz again
            mov eax, 1
            xor ebx, ebx
            int 0x80
"""


def record(folder, *words, name="t"):
    faultline("record", "-o", folder / name, *words, check=True)
    return (folder / name).read_bytes()


@pytest.fixture(scope="module")
def mix(tmp_path_factory):
    return record(tmp_path_factory.mktemp("mix"), *MIX)


@pytest.fixture(scope="module")
def loop(tmp_path_factory):
    return record(tmp_path_factory.mktemp("loop"), "--", "loop", 12, 2)


def test_the_rate_is_of_all_the_references(tmp_path):
    def row_for(passes):
        (tmp_path / "a.asm").write_text(COUNTED.format(passes=passes))
        subprocess.run("nasm -f elf32 a.asm && i686-linux-gnu-ld a.o -o a", shell=True,
                       cwd=tmp_path, check=True)
        return simulate(record(tmp_path, "--", tmp_path / "a"), "--policy", "lru", "--frames", 8,
                        "--memory-time", "100ns", "--fault-time", "1ms")[0]

    few, many = row_for(1000), row_for(2_001_000)  # long enough for the timer to cut in
    assert many["references"] - few["references"] == 5 * 2_000_000
    assert 5000 < few["references"] < 5100 and few["entries"] == many["entries"] < 10
    rate = many["counters"]["faults"] / many["references"]
    assert many["fault_rate"] == pytest.approx(rate)
    assert many["access_time_ns"] == pytest.approx((1 - rate) * 100 + rate * 1e6)


def test_the_faults_of_the_recorded_run_add_no_references(tmp_path):
    roomy, tight = (simulate(record(tmp_path, "--frames", frames, "--", "loop", 40, 5),
                             "--policy", "lru", "--frames", 8)[0] for frames in (64, 16))
    assert roomy["references"] == tight["references"] > roomy["entries"]


def test_no_rate_is_given_where_the_references_are_not_known(loop, tmp_path):
    traps = record(tmp_path, "--recorder", "traps", "--", "loop", 12, 2)
    old = b"# faultline-trace 1\n108048000 R\n"
    for trace, options, why in [(traps, [], "traps"), (loop, ["--warmup=5"], "--warmup"),
                                (old, [], "version 1"), (converted(old, "t"), [], "version 1"),
                                (converted(old, "t.fltrace"), [], "version 1"),
                                (loop + old, [], "version 1"), (loop + traps, [], "traps"),
                                (loop, ["--skip-lines=1"], "a part of one")]:
        done = sim("run", "-", "--memory-time=1ns", "--fault-time=1s", *options, trace=trace)
        assert '"fault_rate": null, "access_time_ns": null' in done.stdout and why in done.stderr
    explained = sim("explain", "-", "--memory-time=1ns", "--fault-time=1s", trace=old).stdout
    assert "1 fault" in explained and "Fault rate" not in explained


@pytest.mark.parametrize("size", ["4K", "16K"])
def test_every_form_of_a_recording_gives_the_same_results(mix, size):
    options = ["--policy", "lru,lru-war,opt", "--frames", "10,12,14,20", "--page-size", size]
    expected = simulate(mix, *options)
    binary = converted(mix, "t.fltrace")
    for form in (binary, converted(mix, "t"), converted(binary, "t.gz"),
                 converted(binary, "t", "--page-size", size)):
        assert simulate(form, *options) == expected
    assert "multiple" in refuse(mix, "--page-size", "1K")
    assert "multiple" in refuse(binary, "--page-size", "1K")
    assert simulate(mix + mix, *options)[0]["references"] == 2 * expected[0]["references"]


def test_each_space_is_a_process(mix, loop):
    assert "processes" not in simulate(loop)[0]
    assert "needs --shares" in refuse(mix, "--frames", 64, "--scope", "global,partitioned")

    shared, apart = simulate(mix, "--policy", "lru", "--scope", "global,partitioned",
                             "--shares", "8,40,40")
    launcher, uniform, looping = sorted(each["counters"]["faults"] for each in apart["processes"])
    assert launcher < 16 and looping > 500 and 25 <= uniform <= 40  # the loop alone does not fit
    assert shared["counters"]["faults"] != apart["counters"]["faults"]
    assert sum(each["references"] for each in apart["processes"]) == apart["references"]


def test_a_page_that_spaces_share_is_one_page_of_its_first_user():
    trace = ("# faultline-trace 2\n108048000 R\n208048000 R\n8000000500000000 W\n# from zeros 2\n"
             "108049000 W\n# from copy 1\n8000000500000000 W\n# from zeros 1\n# end 5\n")
    row, = simulate(trace, "--policy", "lru", "--frames", 8, "--preload", "2/208048")
    assert [each["counters"]["faults"] for each in row["processes"]] == [2, 1]
    assert (row["counters"]["zero_fills"], row["counters"]["cow_copies"]) == (2, 1)


@pytest.mark.parametrize("frames", ["12", "12,13,14,15"], ids=["runs", "curve"])
def test_files_are_told_from_zeros_as_in_the_kernel(frames, tmp_path):
    words = ["--", "mergesort", 20000]
    trace = record(tmp_path, *words)
    names = ["zero_fills", "file_reads", "swap_ins", "cow_copies"]
    for policy, sizes in (("fifo", frames), ("lru", frames), ("lru", 1000)):
        counters = simulate(trace, "--policy", policy, "--frames", sizes)[0]["counters"]
        assert sum(counters[name] for name in names) == counters["faults"]
        assert counters["file_reads"] > 0
    live = results("run", "--frames", 1000, *words)["counters"]
    assert [counters[name] for name in names] == [live[name] for name in names]

    code = "108048000 R\n# from file 1\n" + "".join(f"1000{page:02x}000 R\n" for page in range(20))
    again = simulate(f"# faultline-trace 2\n{code * 3}# end 63\n", "--policy", "lru",
                     "--frames", frames)[0]["counters"]
    assert (again["file_reads"], again["zero_fills"]) == (3, 60)


def test_replay_counts_a_recordings_references_as_sim_does(mix):
    words = ["-", "--policy", "lru-war", "--frames", 40]
    live, = results("replay", *words, stdin=mix)
    simulated, = results("sim", "--view", "sampled", *words, stdin=mix)
    for key in ("references", "entries", "processes"):
        assert live[key] == simulated[key]


@pytest.mark.parametrize("form", ["recorded", "recorded.gz", *FORMS])
def test_a_recording_cut_at_any_byte_is_refused_or_whole(loop, form):
    def outcome(data):
        done = sim("run", "-", "--policy=lru", "--frames=9", trace=data, program=SIMULATOR)
        return done.returncode, done.stdout

    data = {"recorded": loop, "recorded.gz": gzip.compress(loop)}.get(
        form) or converted(loop, form)
    whole = outcome(data)
    assert whole[0] == 0
    assert {outcome(data[:size]) for size in range(len(data))} <= {(2, ""), whole}


def test_a_cut_or_changed_recording_is_called_that(loop):
    lines = loop.splitlines(keepends=True)
    assert "cut short" in refuse(b"".join(lines[:20])) and "cut short" in refuse(loop[:200])
    assert "cut or changed" in refuse(b"".join(lines[:15] + lines[20:]))
    assert len(read(b"".join(lines[:20]), "--skip-lines", 1)[0]) > 10
