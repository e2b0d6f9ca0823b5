"""The stress programs, with read-ahead, cleaning, hints and a slow disk all at once."""

import os
import random

import pytest

from case_programs import check_cases
from kernel_runs import PROGRAMS, kernel_policies, with_json

HUGE_WINDOW = "fixed:pages=100000"
MODULES = ["fixed:pages=3", HUGE_WINDOW, "sequential", "auto"]
EVERYTHING = "--zero-page --cache-reads --disk-latency 100 --disk-page-time 10 --page-out 4:16"
FIRST_SEED = int(os.environ.get("FUZZ_SEED", 1))


def run(options, program, *arguments, hints="yes"):
    """A leak would be a panic, since the kernel audits itself at the end."""
    done = with_json("run", "--timeout", 120, "--env", f"HINTS={hints}", *EVERYTHING.split(),
                     *options.split(), "--", PROGRAMS / program, *arguments)
    totals = done.json["counters"]
    assert totals["pages_ahead"] > 0
    assert totals["pages_ahead"] == sum(totals[f"pages_ahead_{fate}"]
                                        for fate in ("used", "wasted", "waiting"))
    for name in done.json["processes"][0]["counters"]:
        assert sum(each["counters"][name] for each in done.json["processes"]) == totals[name], name
    return done


def stress(program, seed, options, folder, hints="yes"):
    """Each program checks its own bytes. Two of file_model's files start in the initrd."""
    if program == "file_model":
        for name in "01":
            (folder / name).write_bytes(random.Random(seed).randbytes(30000))
            options += f" --file={folder / name}:/tmp/{name}"
    arguments = {"stress": [seed, 60, 6, 1], "file_model": [seed, 1500, "/tmp"],
                 "thread_stress": [seed, 2], "bustle": [seed, 3, 25], "progress": [2, 4],
                 "cut_file": [["private", "read", "to-and-fro"][seed % 3], 300]}[program]
    done = run(options, program, *arguments, hints=hints)
    assert done.returncode == 0, done.stderr
    return done.json["counters"]


@pytest.mark.parametrize("program, options, hints", [
    ("stress", f"--read-ahead {HUGE_WINDOW} --frames 16 --quantum 50", "yes"),
    ("stress", "--read-ahead auto --frames 40", "settings"),
    ("stress", "--read-ahead fixed:pages=3 --frames 12 --quantum 50 --load-control working-set "
     "--policy mglru", "yes"),
    ("file_model", "--read-ahead sequential --frames 8 --policy mru", "yes"),
    ("file_model", f"--read-ahead {HUGE_WINDOW} --frames 16 --scope partitioned", "yes"),
    ("thread_stress", "--read-ahead auto --frames 32", "yes"),
    ("bustle", "--read-ahead fixed:pages=3 --frames 24 --policy learned --load-control pff", "yes"),
    ("progress", f"--read-ahead {HUGE_WINDOW} --frames 8 --policy mru --quantum 10", "yes"),
    ("cut_file", "--read-ahead sequential --frames 100", "yes")])
def test_no_byte_is_lost_and_the_counts_add_up(program, options, hints, tmp_path):
    assert stress(program, 1, options, tmp_path, hints)["pages_cleaned"] > 0


@pytest.mark.full
@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + 33))
def test_nor_under_other_settings(seed, tmp_path):
    choose = random.Random(seed).choice
    program = ["stress", "file_model", "bustle", "progress", "thread_stress", "cut_file"][seed % 6]
    frames = {"file_model": [8, 12, 16], "progress": [8, 9, 16], "thread_stress": [32, 64],
              "cut_file": [8, 64, 200]}.get(program, [12, 24, 64])
    policies = kernel_policies()
    options = (f"--policy {policies[seed % len(policies)]} --frames {choose(frames)} "
               f"--read-ahead {choose(MODULES)} --page-out {choose(['1:1', '8:32', '64:4096'])} "
               f"--scope {choose(['global', 'global', 'partitioned'])} "
               f"--load-control {choose(['none', 'none', 'working-set', 'pff'])} "
               f"--quantum {choose([50, 1000])}")
    stress(program, seed, options, tmp_path, choose(["yes", "yes", "settings"]))


@pytest.mark.parametrize("swap, scope, module", [
    (90, "global", HUGE_WINDOW),
    *(pytest.param(swap, scope, module, marks=pytest.mark.full)
      for swap, scope, module in [(70, "partitioned", "auto"), (80, "global", "sequential")])])
def test_a_full_swap_kills_and_does_no_more(swap, scope, module):
    done = run(f"--swap {swap} --frames 32 --scope {scope} --read-ahead {module}",
               "bustle", 1, 3, 50)
    assert "swap is full" in done.stderr


@pytest.mark.full
@pytest.mark.parametrize("program, options", [
    ("fail_alloc", f"--frames 48 --read-ahead {HUGE_WINDOW}"),
    ("fail_alloc_threads", "--frames 48 --read-ahead sequential"),
    ("exhaust", f"--mem 16 --swap 500 --frames 32 --read-ahead {HUGE_WINDOW}"),
    ("exhaust", "--mem 16 --swap 500 --frames 32 --read-ahead auto --scope partitioned")])
def test_what_runs_out_is_given_back(program, options):
    check_cases(program, run(options, program))


def test_each_allocation_for_a_hint_can_fail():
    done = run("--frames 48", "fail_alloc", "in_giving_hints")
    assert done.returncode == 0, done.stderr
