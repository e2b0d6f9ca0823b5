"""compare --engine one-pass gives the live kernel's rows, or refuses and says why."""

import csv
import json
import os
import random
import re
import subprocess
import sys

import pytest

import real_programs
from driver import simulator
from driver.cli.main import main
from driver.compare import engine, one_pass, runners
from driver.guest.workload import BUNDLED
from driver.jobs import JOBS
from kernel_runs import (BUSYBOX, ENDLESS, PROGRAMS, faultline, kernel_policies, results,
                         with_json)
from paths import BUILD, copy_with_build

ONE_PASS = ["compare", "--engine", "one-pass"]
LOOP = ["--", "loop", 48, 4]
SMALL = ["scan 64", "loop 36 5", "hotloop 36 4 4", "phases 96 32 4 200", "skew 64 1000",
         "matmul 100 2", "mergesort 6000"]
NO_CACHE = {**os.environ, "FAULTLINE_RECORDINGS_MIB": "0"}


def comparable(row):
    """All of a row but what the engines are allowed to differ in."""
    for owner in (row, *row.get("processes", [])):
        owner["counters"].pop("ptes_scanned", None)
    return {key: value for key, value in row.items()
            if key not in ("engine", "ram_pages", "kernel_pages", "swap_pages")}


def check_equal(*words, folder=None, **settings):
    """With a folder, their event logs must be the same too. Returns the rows."""
    rows = {}
    for name in ("one-pass", "live"):
        log = ["--events", folder / name] if folder else []
        rows[name] = list(map(comparable, results("compare", "--engine", name, *log, *words,
                                                  env=NO_CACHE, **settings)))
    assert rows["one-pass"] == rows["live"]
    assert any(row["counters"]["evictions"] for row in rows["live"])
    assert not folder or (folder / "one-pass").read_bytes() == (folder / "live").read_bytes()
    return rows["live"]


def some_policies(seed, count):
    return ",".join(random.Random(seed).sample(kernel_policies(), count))


@pytest.mark.parametrize("command", SMALL)
def test_a_workload_has_the_kernels_rows_and_log(command, tmp_path):
    check_equal("--policy", f"{some_policies(command, 2)},opt", "--frames", "8,20", "--",
                *command.split(), folder=tmp_path)


def wander(seed, steps, folder):
    (folder / "supplied").write_bytes(random.Random(seed).randbytes(150_000))
    return ["--file", folder / "supplied", "--", PROGRAMS / "wander", steps, seed, "/supplied"]


@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.full)
                                          for seed in range(4, 10))])
def test_so_has_a_program_that_maps_moves_and_locks_at_random(seed, tmp_path):
    check_equal("--policy", f"lru,{some_policies(seed, 1)},opt", "--frames", f"8,{10 * seed + 1}",
                *wander(seed, 1500, tmp_path), folder=tmp_path)


@pytest.mark.full
def test_every_policy_has_the_kernels_rows(tmp_path):
    rows = check_equal("--policy", "all", "--frames", 24, *wander(9, 600, tmp_path),
                       folder=tmp_path)
    assert {row["policy"] for row in rows} == {*kernel_policies(), "opt"}


@pytest.mark.full
def test_the_default_comparison_is_the_same():
    assert len(check_equal()) == 5 * len(BUNDLED)


@pytest.mark.full
@pytest.mark.parametrize("job", JOBS)
def test_a_job_has_the_kernels_rows(job):
    policy = random.Random(job).choice(["lru-war", "clock", "learned", "arc", "mglru", "nru"])
    check_equal("--job", job, "--policy", policy, "--frames", JOBS[job].frames * 3 // 2)


@pytest.mark.full
@pytest.mark.parametrize("command", [
    ["python3", "-S", "-c", "import time; print(sum(time.time() > 0 for _ in range(999)))"],
    ["lua", "-e", "t = {} for i = 1, 50000 do t[i] = i .. '' end print(os.time(), os.clock() > 0)"],
    ["sqlite3", "store.db", f"select datetime('now'); {real_programs.SQL}"]],
    ids=lambda command: command[0])
def test_reading_the_clock_is_no_reason_to_refuse(command):
    check_equal("--root", real_programs.tools_root(), "--policy", "lru-war,opt", "--frames",
                "40%,70%", "--", *command)


def test_the_input_is_read_once_and_files_come_out(tmp_path):
    text = b"".join(b"%d\n" % (number * 7919 % 10007) for number in range(9000))
    check_equal("--policy", "clock", "--frames", "50%", "--output", f"/out:{tmp_path}/out", "--",
                BUSYBOX, "sort", "-o", "/out", stdin=text)
    faultline(*ONE_PASS, "--output", f"/out:{tmp_path}/own", "--", BUSYBOX, "sort", "-o", "/out",
              stdin=text, check=True)
    assert (tmp_path / "own").read_bytes().splitlines() == sorted(text.splitlines())


def test_the_programs_status_is_the_commands():
    done = with_json(*ONE_PASS, "--policy", "lru,fifo", "--", "loop", "x")
    assert done.returncode == 2 and "usage: loop" in done.stderr and len(done.json["results"]) == 2


@pytest.mark.parametrize("words, reason", [
    (["--mix", "trio"], "several processes"),
    (["--copies", 2, *LOOP], "several processes"),
    (["--kernel-option", "copies=2", *LOOP], "several processes"),
    (["--", BUSYBOX, "sh", "-c", "(exit 0); exit 0"], "several processes"),
    (["--scope", "partitioned", *LOOP], "global scope"),
    (["--disk-latency", 10, *LOOP], "--disk-latency"),
    (["--kernel-option", "load-control=pff", *LOOP], "load control"),
    (["--recorder", "traps", *LOOP], "plugin"),
    (["--swap", 20, "--frames", 16, *LOOP], "fills its 20 pages of swap"),
    *((["--frames", "20,400", "--", PROGRAMS / "onlooker", way], reason) for way, reason in [
        ("mincore", "mincore"), ("statm", "statm"), ("counters", "counters"), ("timer", "timer"),
        ("deadline", "its clock"), ("seed", "its clock"), ("rusage", "its own counters"),
        ("rdtsc", "its clock"), ("twice", "two addresses"), ("cold", "MADV_COLD"),
        ("pageout", "MADV_PAGEOUT")]),
])
def test_what_cannot_be_exact_is_refused(words, reason):
    done = faultline(*ONE_PASS, "--csv", *words)
    assert (done.returncode, done.stdout) == (2, b"")
    assert reason in done.stderr and "--engine live" in done.stderr
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize("way", ["glance", "alias", "populate"])
def test_what_only_looks_doubtful_is_exact(way):
    check_equal("--policy", "lru", "--frames", "20,400", "--", PROGRAMS / "onlooker", way)


def test_a_loop_that_faults_with_the_same_registers_has_no_page_pinned():
    check_equal("--policy", "mru,random,learned", "--frames", "8,10", "--", PROGRAMS / "onlooker",
                "alike")


def test_writing_a_file_under_a_mapping_made_read_only_is_refused(tmp_path):
    """Few seeds lead there. A change to wander.c needs a new one."""
    done = faultline(*ONE_PASS, "--policy", f"lru,{some_policies(3, 1)}", "--frames", "8,31",
                     *wander(3, 1500, tmp_path))
    assert (done.returncode, done.stdout) == (2, b"")
    assert re.search("opens a file for writing.*--engine live", done.stderr)


def test_a_qemu_with_no_plugins_is_refused(tmp_path):
    (tmp_path / "qemu-system-i386").write_text("#!/bin/sh\necho no plugins here >&2\nexit 1\n")
    (tmp_path / "qemu-system-i386").chmod(0o755)
    done = faultline(*ONE_PASS, *LOOP, env={**os.environ, "PATH": f"{tmp_path}:{os.defpath}"})
    assert done.returncode == 2 and re.search("no plugins here.*--engine live", done.stderr)


def test_rows_that_disagree_with_the_kernels_own_run_are_refused():
    run = {"policy": "fifo", "frames": 9, "counters": {"faults": 5, "ptes_scanned": 1}}
    engine.check_against_kernel(run, {"counters": {"faults": 5}})
    with pytest.raises(engine.Inexact, match="faults under fifo"):
        engine.check_against_kernel(run, {"counters": {"faults": 6}})


OWN_POLICY = """
#include "mm/policy/lib/queue.h"
%s
static struct policy_page *evict(struct policy *policy)
{
    struct page_queue *queue = &((struct queue_policy *)policy)->queue;
    return queue_remove(queue, (%s %% 3 ? queue_oldest_unpinned : queue_newest_unpinned)(queue));
}
static const struct policy_type own = {
    .name = "%s", .description = "", .size = sizeof(struct queue_policy), .evict = evict,
    .insert = queue_policy_insert, .remove = queue_policy_remove};
POLICY_REGISTER(own);
"""


@pytest.mark.full
def test_a_users_own_policy_works_unless_its_state_is_static(tmp_path):
    tree = tmp_path / "tree"
    unneeded = ["mypy", "releases", "root", "traces", "checked", "counted", "programs", "unit"]
    copy_with_build(tree, lambda at, names: unneeded if at == str(BUILD) else [".git"], True)
    (tree / "mm/policy/own.c").write_text(OWN_POLICY % ("", "policy->faulting.number", "own"))
    (tree / "mm/policy/bad.c").write_text(OWN_POLICY % ("static unsigned turn;", "++turn", "bad"))
    subprocess.run(["make", "-s"], cwd=tree, check=True, env={**os.environ, "MAKEFLAGS": "-j2"})
    command = tree / "tools/faultline"
    check_equal("--policy", "own", "--frames", "16,24", *LOOP, command=command)
    done = faultline(*ONE_PASS, "--policy", "bad", "--frames", "16,24", *LOOP, command=command)
    assert done.returncode == 2 and "static variable" in done.stderr


def test_the_rows_are_the_same_however_they_are_shared_out(monkeypatch, capsys):
    words = [*ONE_PASS, "--csv", "--policy", "lru,clock,opt", "--frames", "8:77:1", "--", "skew",
             "80", "2000"]
    tables = {faultline(*words[:3], "--jobs", jobs, *words[3:], check=True).stdout.decode()
              for jobs in (1, 2, 7)}
    monkeypatch.setattr(one_pass, "ROWS_IN_A_PASS", 50)
    monkeypatch.setattr(sys.stdout, "reconfigure", lambda **_: None, raising=False)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(words) == 0
    table, = tables | {capsys.readouterr().out}
    assert [row["engine"] for row in csv.DictReader(table.splitlines())] == ["one-pass"] * 210


@pytest.mark.parametrize("limit, left_out", [("1000", ["mru"]), ("2x", ["mru"]), ("99999x", [])])
def test_a_row_that_passes_its_limit_is_left_out_and_changes_no_other(limit, left_out):
    words = ["--policy", "fifo,mru", "--frames", "8,9", "--", "matmul", 100, 2]
    done = with_json(*ONE_PASS, "--max-faults", limit, *words)
    assert done.json["results"] == [row for row in results(*ONE_PASS, *words)
                                    if row["policy"] not in left_out]
    assert done.returncode == 124 * len(left_out)
    assert re.findall(r"left out matmul under (\w+) in 8,9", done.stderr) == left_out


def test_an_endless_program_times_out():
    done = faultline(*ONE_PASS, "--timeout", 1, "--policy", "lru", *ENDLESS)
    assert done.returncode == 124 and "--max-faults" in done.stderr


def test_a_report_of_many_rows_gets_its_logs_from_a_later_pass(tmp_path):
    faultline(*ONE_PASS, "--frames", "8:40:2", "--report", tmp_path / "page", *LOOP, check=True)
    data = json.loads(re.search(r'id="data">(.*?)</script>', (tmp_path / "page").read_text())[1])
    assert {"lru", "lru-war"} <= {run["policy"] for run in data["runs"] if run["faults"]}


PEAK = ("import resource, subprocess, sys; status = subprocess.call(sys.argv[2:]); "
        "peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss; "
        "print(peak, file=open(sys.argv[1], 'w')); sys.exit(status)")


@pytest.mark.full
def test_ten_times_the_run_needs_no_more_memory(tmp_path, monkeypatch):
    usual, peaks = simulator.command, []
    monkeypatch.setattr(simulator, "command", lambda words: [
        sys.executable, "-c", PEAK, tmp_path / "peak", *usual(words)[-len(words) - 1:]])
    monkeypatch.setattr("signal.signal", lambda *_: None)
    for steps in (50_000, 500_000):
        assert main([*ONE_PASS, "--policy", "lru,learned", "--frames", "30,100", "--",
                     str(PROGRAMS / "wander"), str(steps), "1"]) == 0
        peaks.append(int((tmp_path / "peak").read_text()))
    assert peaks[1] <= 1.05 * peaks[0], peaks


@pytest.mark.parametrize("words, mentions", [
    ([], 1), (["--engine", "live"], 0), (["--disk-latency", "1"], 0), (["--policy", "lru"], 0)])
def test_a_long_live_sweep_mentions_the_other_engine_once(words, mentions, monkeypatch, capsys):
    monkeypatch.setattr(runners, "LONG_FAULTS", 100)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(["compare", "--policy", "lru,fifo", "--frames", "16,20", *words,
                 *map(str, LOOP)]) == 0
    assert capsys.readouterr().err.count("--engine one-pass") == mentions
