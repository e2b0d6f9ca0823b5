"""The options for the disk: the kernel against the simulator, the rows, and the refusals."""

import csv
import random
import subprocess

import pytest

from driver.results.result import DISK_COUNTERS
from kernel_runs import faultline, results, with_json

LOOP = ["--", "loop", 48, 4]
TIMES = ["--disk-latency", 100, "--disk-page-time", 10]


def modules():
    listing = faultline("policies", "--read-ahead", check=True).stdout.decode()
    return [line.split()[0] for line in listing.splitlines()]


def rows_of(command, *words):
    printed = faultline(command, "--csv", *words, check=True).stdout.decode()
    return list(csv.DictReader(printed.splitlines()))


def mixed_trace(stretches):
    """Runs up and down, strides and random touches, in three areas with gaps between them."""
    chance, references = random.Random(5), []
    for _ in range(stretches):
        first = chance.choice([0, 150, 9000]) + chance.randrange(40)
        length = chance.randrange(5, 90)
        pages = chance.choice([
            range(first, first + length), range(first + length, first, -1),
            range(first, first + length, chance.randrange(2, 5)),
            [first + chance.randrange(length) for _ in range(length)]])
        writes = chance.random()
        references += [f"{page}{'w' * (chance.random() < writes)}\n" for page in pages]
    return "".join(references)


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "mixed"
    path.write_text(mixed_trace(60))
    return path


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    """It has several runs of file pages, some written, between anonymous pages and copies."""
    folder = tmp_path_factory.mktemp("recording")
    (folder / "data").write_bytes(bytes(40 * 4096))
    (folder / "script").write_text("readpages /data passes=2\nreadpages /data store passes=2\n"
                                   "loop 30 2\nreadpages /data shuffled passes=2\nexit\n")
    faultline("record", "-o", "trace.fltrace", "--file", "data", "--", "shell", cwd=folder,
              stdin=(folder / "script").read_bytes(), check=True)
    return folder / "trace.fltrace"


def check_sums(rows):
    for count in (row["counters"] for row in rows):
        assert count["pages_ahead"] == sum(
            count[f"pages_ahead_{fate}"] for fate in ("used", "wasted", "waiting"))


def replay_as_simulated(*words):
    """Gives the kernel's rows, once they have proved to be the simulator's."""
    def counters(rows):
        found = {(row["policy"], row["frames"], row.get("read_ahead")): dict(row["counters"])
                 for row in rows if row["policy"] != "opt"}
        for count in found.values():
            count.pop("ptes_scanned", None)
            count["zero_fills"] += count.pop("cow_copies")  # replay has nothing to copy
        return found

    replayed = results("replay", *words)
    assert counters(replayed) == counters(results("sim", "--view", "sampled", *words))
    check_sums(replayed)
    return replayed


def reading_modules(rows):
    return {row["read_ahead"] for row in rows if row["counters"]["pages_ahead_used"]}


@pytest.mark.parametrize("words", [["--policy", "lru", "--frames", "1,64"],
                                   ["--policy", "lru-war", "--frames", "64", "--page-out", "4:16"]])
def test_replay_equals_sim_for_each_module(words, trace):
    rows = replay_as_simulated(trace, "--read-ahead", "all", *words)
    assert reading_modules(rows) == set(modules())


@pytest.mark.parametrize("words", [["--read-ahead", "all", "--page-out", "2:8"],
                                   ["--disk-latency", 100], ["--page-out", "none"]])
def test_replay_equals_sim_on_a_recording_with_pages_of_files(words, recording):
    rows = replay_as_simulated(recording, "--policy", "lru-war", "--frames", 24, *words)
    assert all(row["counters"]["file_reads"] and row["counters"]["swap_ins"] for row in rows)


@pytest.mark.full
@pytest.mark.parametrize("page_out", ["none", "4:16"])
@pytest.mark.parametrize("source, frames", [("trace", "1,2,3,9,64"), ("recording", "5,24")])
def test_replay_equals_sim_under_every_policy(source, frames, page_out, request):
    rows = replay_as_simulated(request.getfixturevalue(source), "--policy", "all", "--frames",
                               frames, "--read-ahead", "all", "--page-out", page_out)
    assert reading_modules(rows) == set(modules())


def test_without_a_disk_replay_maps_no_file(recording):
    row, = results("replay", recording, "--policy", "lru", "--frames", 24)
    assert row["counters"]["file_reads"] == 0 and "disk_requests" not in row["counters"]


def test_replay_waits_for_the_traces_pages_alone_and_as_long_at_every_run():
    words = ["1w 2w 3w 1", "--policy", "lru", "--frames", 2, "--disk-latency", "8ms"]
    (row,), (simulated,) = results("replay", *words), results("sim", *words)
    assert simulated["elapsed_us"] == 3 * 8000  # two pages are written, and one is read
    assert row["elapsed_us"] - row["busy_us"] == pytest.approx(3 * 8000, abs=10)
    assert results("replay", *words) == [row]


@pytest.mark.parametrize("runs, status", [(16000, 0), (16001, 2)])
def test_replay_takes_runs_of_file_pages_up_to_its_limit(runs, status, tmp_path):
    entries = "".join(f"1{0x10000 + 2 * run:05x}000 R\n# from file 1\n" for run in range(runs))
    (tmp_path / "trace").write_text(f"# faultline-trace 2\n# window 8\n{entries}# end {runs}\n")
    done = faultline("replay", tmp_path / "trace", "--policy", "fifo", "--frames", 8,
                     "--read-ahead", "fixed", "--csv")
    assert done.returncode == status, done.stderr
    assert (f"fifo,8,{runs}," in done.stdout.decode() if status == 0
            else "more than 16000 separate runs" in done.stderr)


def test_opt_bounds_the_pages_that_come_in(trace):
    done = with_json("sim", trace, "--policy", "all", "--frames", "3,64", "--read-ahead", "all")
    rows = done.json["results"]
    best = {row["frames"]: row["counters"]["faults"] for row in rows if row["policy"] == "opt"}
    assert [row["read_ahead"] for row in rows if row["policy"] == "opt"] == ["none", "none"]
    for row in rows:
        assert row["counters"]["faults"] + row["counters"]["pages_ahead"] >= best[row["frames"]]
    assert "opt reads nothing ahead" in done.stderr
    check_sums(rows)


def test_a_sweep_of_many_sizes_under_lru_reads_ahead_at_each(trace):
    words = [trace, "--policy", "lru", "--read-ahead", "fixed:pages=4", "--frames"]
    swept = results("sim", *words, "10:80:10")
    assert len(swept) == 8 and all(row["counters"]["pages_ahead"] for row in swept)
    assert swept[2::4] == results("sim", *words, "30,70")


@pytest.mark.parametrize("command", ["sim", "replay"])
@pytest.mark.parametrize("step, ahead", [(1, 2), (2, 0), (1000, 0)])
def test_pages_that_are_apart_are_not_read_together(command, step, ahead):
    string = " ".join(f"{page * step}w" for page in range(16)) + " 0"
    row, = results(command, string, "--policy", "lru", "--frames", 8,
                   "--read-ahead", "fixed:pages=2")
    assert (row["counters"]["swap_ins"], row["counters"]["pages_ahead"]) == (1, ahead)


def test_pages_that_wait_at_the_end_of_the_warmup_count_as_read():
    string = " ".join(f"{page}w" for page in range(16)) + " 0 1"
    row, = results("sim", string, "--policy", "lru", "--frames", 8, "--read-ahead", "fixed:pages=2",
                   "--warmup", 17, *TIMES)
    assert [row["counters"][name] for name in (
        "faults", "pages_ahead", "pages_ahead_used", "pages_ahead_waiting")] == [0, 2, 1, 1]


def test_a_preloaded_page_is_read_ahead_once_it_has_been_written_out():
    def counters(preload):
        return results("sim", "10 11 12 13 1", "--policy", "lru", "--preload", preload,
                       "--read-ahead", "fixed:pages=1")[0]["counters"]

    assert counters("1:M=1,2:M=1,3,4")["pages_ahead"] == 1
    assert counters("1:M=1,2,3,4")["pages_ahead"] == 0


@pytest.mark.parametrize("line", [["sim", "1w 2w 3w 1"], ["replay", "1w 2w 3w 1"], ["run", *LOOP],
                                  ["compare", *LOOP]])
def test_the_new_columns_come_after_all_the_others(line):
    def columns(*words):
        printed = faultline(line[0], "--csv", "--policy", "lru-war", "--frames", 16, *words,
                            *line[1:], check=True).stdout.decode()
        return next(row for row in printed.splitlines() if row.startswith("workload")).split(",")

    plain = columns()
    assert not {"read_ahead", *DISK_COUNTERS} & set(plain)
    assert columns("--read-ahead", "none") == [*plain, "read_ahead", *DISK_COUNTERS]
    assert columns("--page-out", "1:2") == [*plain, *DISK_COUNTERS]


def test_a_request_takes_the_latency_and_the_time_of_its_pages():
    def waiting(*words):
        run = results("run", "--frames", 16, *words, *LOOP)
        return run["elapsed_us"] - run["busy_us"], run["counters"].get("disk_requests")

    (old, uncounted), (new, requests) = waiting("--disk-latency", 1100), waiting(
        "--disk-latency", "1ms", "--disk-page-time", "0.1", "ms")
    assert uncounted is None and old == new == pytest.approx(1100 * requests, rel=0.01)


def test_compare_gives_each_module_the_same_frames_and_its_own_lru(tmp_path):
    words = ["--policy", "lru,fifo,lru-war,opt", "--frames", "50%"]
    done = with_json("compare", *words, "--read-ahead", "none,fixed:pages=4", "--page-out", "2:8",
                     *TIMES, "--events", tmp_path / "log", *LOOP, check=True)
    rows = {(row["policy"], row["read_ahead"]): row for row in done.json["results"]}
    *_, plain = results("compare", *words, *LOOP)
    assert len(rows) == 7 and {row["frames"] for row in rows.values()} == {plain["frames"]}
    assert rows["opt", "none"]["counters"] == plain["counters"]
    assert done.stderr.count("it bounds faults + pages_ahead") == 1

    headings, *lines = [line.split() for line in done.stdout.decode().splitlines()[1:]]
    assert {"read-ahead", "ahead", "used", "cleaned", "requests", "waiting"} <= set(headings)
    assert len(lines) == len(rows)
    for policy, module, _, change, *_ in lines[2:]:
        own, lru = (rows[name, module]["counters"] for name in (policy, "lru"))
        assert change == f"{100 * (own['faults'] / lru['faults'] - 1):+.1f}%"
        assert own["faults"] + own.get("pages_ahead", 0) >= plain["counters"]["faults"]
    headers = [line for line in (tmp_path / "log").read_text().splitlines()
               if line.startswith("faultline-events")]
    assert len(set(headers)) == len(headers) == 6


def test_a_summary_has_a_line_for_each_policy_and_module(trace):
    words = [trace, "--policy", "lru,fifo", "--frames", "16,64", "--summary", "--read-ahead"]
    both = rows_of("sim", *words, "none,fixed")
    assert [(line["policy"], line["read_ahead"]) for line in both] == [("fifo", "none"),
                                                                       ("fifo", "fixed")]
    assert both == rows_of("sim", *words, "none") + rows_of("sim", *words, "fixed")
    assert list(both[0])[:-1] == list(rows_of("sim", *words[:-1])[0])


def test_a_chart_has_a_curve_for_each_module(trace, tmp_path):
    faultline("sim", trace, "--policy", "lru", "--frames", "16,64", "--read-ahead", "all",
              "--chart", tmp_path / "chart.svg", check=True)
    assert all(name in (tmp_path / "chart.svg").read_text() for name in modules())


@pytest.mark.parametrize("option, program, is_fewer", [
    ("--zero-page", "zeros=64", True), ("--cache-reads", "/data read", False)])
def test_the_sizes_and_the_optimum_follow_what_takes_frames(option, program, is_fewer, tmp_path,
                                                            monkeypatch):
    """The second command must not be given the recording that the first has kept."""
    def faults(*words):
        rows = results("compare", "--policy", "lru,opt", "--frames", "32,200%", "--file", "data",
                       *words, "--", "readpages", *program.split(), "passes=3", cwd=tmp_path)
        lru, opt, ample_lru, ample_opt = (row["counters"]["faults"] for row in rows)
        assert ample_lru == ample_opt == rows[-1]["frames"] // 2 and lru >= opt
        return ample_opt

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "data").write_bytes(bytes(64 * 4096))
    assert faults(option) - faults() == pytest.approx(-64 if is_fewer else 64, abs=2)


HINTS = """
#include <stdlib.h>
#include <sys/mman.h>
int main(int argc, char **argv)
{
    volatile char *pages = mmap(0, 64 << 12, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    for (int i = 0; i < 5 * 64; i++) {
        pages[i % 64 << 12]++;
        if (i % 64 == 63 && madvise((void *)pages, 32 << 12, atoi(argv[1])))
            return 1;
    }
}
"""


MAPS_THEN_READS = """
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
int main(void)
{
    int file = open("/data", O_RDONLY);
    volatile char *pages = mmap(0, 64 << 12, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    char byte;

    for (int i = 0; i < 20 * 64; i++)
        if (pages[i % 64 << 12] || (i >= 64 && pread(file, &byte, 1, i % 64 << 12) != 1))
            return 1;
}
"""


def compiled(source, folder):
    subprocess.run(["i686-linux-gnu-gcc", "-static", "-xc", "-", "-o", folder / "program"],
                   input=source.encode(), check=True)
    return folder / "program"


def test_opt_is_a_bound_for_a_program_that_maps_a_file_and_then_reads_it(tmp_path):
    (tmp_path / "data").write_bytes(bytes(64 * 4096))
    lru, opt = results("compare", "--policy", "lru,opt", "--frames", 62, "--cache-reads", "--file",
                       tmp_path / "data", "--", compiled(MAPS_THEN_READS, tmp_path))
    assert lru["counters"]["faults"] >= opt["counters"]["faults"] > 64


@pytest.mark.parametrize("advice", [20, 21], ids=["MADV_COLD", "MADV_PAGEOUT"])
def test_opt_is_still_a_bound_for_a_program_that_chooses_victims(advice, tmp_path):
    rows = results("compare", "--policy", "lru-war,opt", "--frames", "48,400", "--",
                   compiled(HINTS, tmp_path), advice)
    tight, best, ample, first_touches = (row["counters"]["faults"] for row in rows)
    assert tight >= best > first_touches == ample - rows[2]["counters"]["refaults"]


@pytest.mark.parametrize("line, message", [
    ("run --read-ahead nosuch -- echo", "unknown read-ahead 'nosuch'; choose from none, "),
    ("compare --read-ahead= -- echo", "unknown read-ahead ''"),
    ("replay 1 2 --read-ahead fixed:pages=0", "pages"),
    ("explain 1 2 --read-ahead fixed:nosuch=1", "nosuch"),
    ("run --read-ahead all -- echo", "run takes one module"),
    ("run --page-out 8 -- echo", "bad --page-out '8'"),
    ("sim 1 2 --page-out 9:8", "bad --page-out '9:8'"),
    ("compare --page-out= -- echo", "bad --page-out ''"),
    ("sim 1 2 --disk-page-time 1ns", "whole number of microseconds"),
    ("replay 1 2 --disk-latency 11s", "whole number of microseconds"),
    ("record -o trace --read-ahead auto -- echo", "a recording is made without read-ahead"),
    ("record -o trace --page-out 1:2 -- echo", "unknown option '--page-out'"),
    ("sim 1 2 --zero-page", "it is for run, compare, record"),
    ("run --shares 8,8 --read-ahead auto -- echo", "cannot keep --shares"),
    ("sim 1 2 --scope global,partitioned --disk-latency 1", "--disk-latency only in the global"),
    ("replay 1 2 --shares 2 --page-out 1:2", "--page-out only in the global"),
    ("sim 1 2 --why --read-ahead none,auto", "--why cannot"),
    ("compare --policy opt --read-ahead auto -- echo", "--read-ahead needs a policy"),
    ("compare --policy opt --disk-page-time 0 -- echo", "--disk-page-time needs a policy"),
    *((f"compare --engine one-pass {option} -- echo", f"no {option.split()[0]}. Use --engine live")
      for option in ["--read-ahead auto", "--read-ahead none", "--page-out 1:2",
                     "--disk-page-time 0", "--zero-page", "--cache-reads"]),
])
def test_bad_input_is_refused_before_any_boot(line, message, tmp_path):
    """With no PATH there is no emulator, and looking for it would be another error."""
    done = faultline(*line.split(), cwd=tmp_path, env={"PATH": str(tmp_path)})
    assert (done.returncode, done.stdout) == (2, b"") and message in done.stderr, done.stderr
    assert list(tmp_path.iterdir()) == []
