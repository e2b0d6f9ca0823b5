"""tools/faultline as a command: its streams, outputs, errors and ways of ending."""

import csv
import json
import os
import pty
import random
import shutil

import pytest

from kernel_runs import ENDLESS, faultline, results, started, with_json
from paths import BUILD

COUNTERS = {"faults", "zero_fills", "file_reads", "swap_ins", "cow_copies", "evictions",
            "writebacks", "refaults", "soft_faults", "ptes_scanned"}


@pytest.fixture
def trace(tmp_path):
    (tmp_path / "belady").write_text("1 2 3 4 1 2 5 1 2 3 4 5\n")
    return tmp_path / "belady"


@pytest.mark.parametrize("line, words", [
    ("", ["run", "compare"]),
    ("walk", ["walk", "run", "replay"]),
    ("run", ["no program"]),
    ("run --colour -- loop", ["--colour", "--policy"]),
    ("run --policy best -- loop", ["best", "lru-war"]),
    ("run --policy= -- loop", ["lru-war"]),
    ("run --policy opt -- loop", ["opt", "sim"]),
    ("run --policy lru,fifo -- loop", ["compare"]),
    ("run --frames 7 -- loop", ["8 or more"]),
    ("run --frames 0 -- loop", ["--frames", "whole number"]),
    ("run --frames 1e3 -- loop", ["--frames", "whole number"]),
    ("run --frames 900000 -- loop", ["does not fit", "at most"]),
    ("run --mem 16 --swap 9000 -- loop", ["does not fit", "at most"]),
    ("run --mem 8 -- loop", ["--mem", "16"]),
    ("run --timeout nan -- loop", ["--timeout"]),
    ("run --boot pxe -- loop", ["direct", "grub"]),
    ("run --scope local -- loop", ["global", "partitioned"]),
    ("run -- lopo", ["lopo", "loop", "matmul"]),
    ("run -- ./none", ["./none", "No such file"]),
    ("run --file none -- loop", ["none", "No such file"]),
    ("run --file . -- loop", ["not a plain file"]),
    ("run --file belady:/bin -- loop", ["both a file and a directory"]),
    ("run --json none/out -- loop", ["cannot write none/out"]),
    ("run --file belady --json belady -- loop", ["also an input"]),
    ("compare --frames 100:50:10", ["first:last:step"]),
    ("compare --frames 8:9", ["first:last:step"]),
    ("compare --policy lru-war:C=0", ["C"]),
    ("replay", ["one trace"]),
    ("replay none", ["none", "No such file"]),
    ("replay belady --policy opt", ["opt", "sim"]),
    ("replay belady --format braille", ["braille", "decimal"]),
    ("sim belady nosuch.txt", ["one trace", "'nosuch.txt' is none"]),
    ("explain belady belady", ["one trace"]),
    ("sim belady --view blurred", ["exact", "sampled"]),
    ("sim belady --events belady", ["also an input"]),
    ("record -- loop", ["-o"]),
    ("policies all", ["no argument"]),
])
def test_bad_input_gets_one_line_and_status_2(line, words, trace):
    done = faultline(*line.split(), cwd=trace.parent)
    assert (done.returncode, done.stdout) == (2, b"")
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert [word for word in words if word not in done.stderr] == []
    assert trace.read_text().startswith("1 2 3")


def test_a_damaged_trace_is_refused_with_its_line():
    for trace in (b"1\n2\nthree\n", b"1\n2\nthree\n4\n"):
        done = faultline("replay", "-", stdin=trace)
        assert done.returncode == 2 and "line 3" in done.stderr


@pytest.mark.parametrize("boot", ["direct", "grub"])
def test_bytes_pass_through_unchanged(boot, tmp_path):
    data = random.Random(1).randbytes(300000)
    (tmp_path / "a, b:c").write_bytes(data)
    assert faultline("run", "--boot", boot, "--frames", 8, "--", "cat", stdin=data).stdout == data
    assert faultline("run", "--boot", boot, "--file", tmp_path / "a, b:c", "--file",
                     f"{tmp_path}/a, b:c:/x/y",
                     "--", "cat", "a, b:c", "/x/y").stdout == 2 * data


@pytest.mark.parametrize("boot", ["direct", "grub"])
def test_arguments_pass_through_unchanged(boot):
    words = ["two words", "", "it's", '"', "$HOME;", "--", "é\\", "x" * 9000]
    assert faultline("run", "--boot", boot, "--", "echo",
                     *words).stdout.decode() == " ".join(words) + "\n"


def test_run_gives_the_programs_status_and_keeps_errors_apart():
    done = with_json("run", "--policy", "clock", "--frames", 9, "--", "cat", "none")
    assert (done.returncode, done.stdout) == (1, b"")
    assert "cat: none: no such file" in done.stderr and "faults" in done.stderr
    assert [done.json[key] for key in ("version", "policy", "frames",
                                       "exit_status")] == [1, "clock", 9, 1]
    assert set(done.json["counters"]) == COUNTERS


def test_compare_gives_every_run_the_same_input():
    rows = results("compare", "--policy", "lru,fifo,opt", "--", "wc", stdin=b"a b\n" * 9000)
    assert len({row["counters"]["faults"] for row in rows}) == 1
    assert rows[0]["counters"]["faults"] >= 3


def test_compare_says_when_the_program_fails():
    done = faultline("compare", "--policy", "lru", "--", "loop", "x")
    assert done.returncode == 2 and "usage: loop" in done.stderr


def test_the_table_shows_the_change_against_lru():
    lines = faultline("compare", "--frames", 64, "--", "loop", 96, 10).stdout.decode().splitlines()
    assert lines[0] == "loop 96 10: 64 frames"
    assert lines[1].split() == ["policy", "faults", "vs", "lru", "writebacks"]
    lru, war = lines[2].split(), lines[3].split()
    assert war[2] == f"{100 * (int(war[1]) / int(lru[1]) - 1):+.1f}%"
    assert lines[-1].startswith("opt")


@pytest.mark.parametrize("command", ["replay", "sim"])
def test_csv_shows_beladys_anomaly(command, trace):
    done = faultline(command, "-", "--policy", "fifo", "--frames", "3:4:1", "--csv",
                     stdin=trace.read_bytes())
    rows = list(csv.DictReader(done.stdout.decode().splitlines()))
    assert [(row["frames"], row["faults"], row["evictions"],
             row["references"]) for row in rows] == [
        ("3", "9", "6", "12"), ("4", "10", "6", "12")]


def test_a_name_in_csv_is_no_formula(tmp_path):
    shutil.copy(BUILD / "bin" / "echo", tmp_path / '=1+1,"x')
    done = faultline("compare", "--policy", "lru", "--csv", "--", tmp_path / '=1+1,"x', "@a")
    row, = csv.DictReader(done.stdout.decode().splitlines())
    assert (row["workload"], row["arguments"]) == ("'=1+1,\"x", "'@a")


def test_json_can_go_to_standard_output(trace):
    assert json.loads(faultline("sim", trace, "--json", "-").stdout)["version"] == 1


def test_logging_changes_no_count(tmp_path):
    words = ["--frames", 16, "--", "shell"]
    script = b"skew 40 20000 | loop 30 300\n"
    plain = results("run", *words, stdin=script)
    logged = results("run", "--events", tmp_path / "log", "--log-calls", "all", *words,
                     stdin=script)
    assert len(plain["processes"]) == 3
    assert plain["processes"] == logged["processes"]
    assert (tmp_path / "log").stat().st_size > plain["counters"]["faults"]


def test_a_timeout_has_its_own_status():
    done = faultline("run", "--timeout", 1, *ENDLESS)
    assert done.returncode == 124 and "--timeout" in done.stderr


def test_a_closed_pipe_ends_the_run_quietly():
    process = started("run", "--", "cat", "/dev/zero")
    assert process.stdout.read(10) == bytes(10)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_long_work_shows_progress_on_a_terminal():
    ours, theirs = pty.openpty()
    started("compare", "--policy", "lru", "--timeout", 2, *ENDLESS, stderr=theirs).wait(120)
    assert b"0 of 1 runs done" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
