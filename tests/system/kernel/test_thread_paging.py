"""Paging with threads: who waits for the disk, who is charged, and what cannot be exact."""

import re

import pytest

from case_programs import check_cases, run
from kernel_runs import faultline, results, with_json
from paths import ROOT

CASES = re.findall(r"^ON_REQUEST\((\w+)\)",
                   (ROOT / "tests/programs/threads/thread_paging.c").read_text(), re.M)
SLOW_DISK = ["--disk-latency", 100]


def overlap(threads):
    return ["--", "overlap", threads, 200, 600, 4000]


@pytest.mark.parametrize("case", CASES)
def test_waiting_for_the_disk(case):
    done = run("thread_paging", "--policy", "mru" if "stays" in case else "lru", "--frames", 40,
               "--disk-latency", 100000, "--quantum", 10000000, arguments=[case])
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("options", [
    ["--frames", 8], ["--frames", 8, *SLOW_DISK], ["--frames", 24, *SLOW_DISK],
    ["--frames", 64, *SLOW_DISK, "--scope", "partitioned", "--shares", 8]], ids=str)
def test_every_thread_gets_its_six_pages_under_mru(options):
    done = run("progress", "--policy", "mru", "--quantum", 10, *options, arguments=[1, 8])
    assert done.returncode == 0, done.stderr


def test_priorities():
    """They need root, so only make test-on-linux runs them on Linux."""
    check_cases("priorities", run("priorities"))


def test_threads_hide_the_disk_and_their_waits_count_once():
    one, four = (with_json("run", "--frames", 50, *SLOW_DISK, *overlap(threads), check=True)
                 for threads in (1, 4))
    assert one.stdout == four.stdout != b""
    (alone,), (together,) = one.json["processes"], four.json["processes"]
    assert together["threads"] == 5 and four.json["counters"]["swap_ins"] > 0
    assert together["counters"].items() <= four.json["counters"].items()
    assert alone["elapsed_us"] >= alone["busy_us"] + alone["disk_wait_us"] - 100
    assert together["disk_wait_us"] <= together["elapsed_us"] < 0.8 * alone["elapsed_us"]


@pytest.mark.parametrize("options", [[], SLOW_DISK], ids=["no-wait", "slow-disk"])
def test_a_run_repeats_exactly(options):
    first, second = (results("run", "--frames", 50, *options, *overlap(8)) for _ in range(2))
    assert first["processes"] == second["processes"] and first["counters"]["swap_ins"] > 0


@pytest.mark.parametrize("control", ["working-set", "pff"])
def test_load_control_suspends_whole_processes(control):
    free, held = (results("compare", "--policy", "lru", "--frames", 256, *SLOW_DISK, "--copies", 3,
                          "--quantum", 50, "--load-control", kind, "--", "overlap", 4, 200, 20000,
                          300)[0]
                  for kind in ("none", control))
    assert len(held["processes"]) == 3 and any(each["suspensions"] for each in held["processes"])
    assert held["counters"]["faults"] < free["counters"]["faults"] / 2


def test_there_is_no_optimum_for_threads():
    done = faultline("compare", "--policy", "lru,opt", "--frames", 50, "--csv", *overlap(2))
    assert "several threads" in done.stderr
    assert b",lru," in done.stdout and b",opt," not in done.stdout


def test_one_pass_refuses_threads():
    done = faultline("compare", "--engine", "one-pass", "--frames", 50, "--csv", *overlap(2))
    assert (done.returncode, done.stdout) == (2, b"")
    assert "several threads" in done.stderr and "--engine live" in done.stderr


@pytest.mark.parametrize("recorder", ["plugin", "traps"])
def test_a_recording_of_threads_has_every_page_and_a_warning(recorder, tmp_path):
    done = faultline("record", "--recorder", recorder, "-o", tmp_path / "t", *overlap(3),
                     check=True)
    row, = results("sim", tmp_path / "t", "--policy", "lru", "--frames", 1000)
    assert "several threads" in done.stderr
    assert row["counters"]["faults"] == results("run", *overlap(3))["counters"]["faults"]
