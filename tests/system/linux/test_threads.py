"""POSIX threads in the kernel. test_linux_programs.py runs the same cases on Linux."""

import re

import pytest

from case_programs import THREAD_PROGRAMS, check_cases, run
from kernel_runs import PROGRAMS, with_json
from paths import ROOT
from studies.command import AMPLE_FRAMES

SLOW_DISK = ["--disk-latency", 100]
SETTINGS = {
    "ample": ["--frames", AMPLE_FRAMES],
    "ample-slow-disk": ["--frames", AMPLE_FRAMES, *SLOW_DISK],
    "ample-short-slices": ["--frames", AMPLE_FRAMES, "--quantum", 10],
    "16": ["--frames", 16],
    "16-slow-disk": ["--frames", 16, *SLOW_DISK],
    "16-slow-disk-short-slices": ["--frames", 16, *SLOW_DISK, "--quantum", 10],
    "16-slow-disk-partitioned": ["--frames", 16, *SLOW_DISK, "--scope", "partitioned"],
}
LIMITS = re.findall(r"^ON_REQUEST\((\w+)\)",
                    (ROOT / "tests/programs/threads/thread_limits.c").read_text(), re.M)


def is_quick(program, setting):
    """A thousand threads take long in 16 frames."""
    return setting == "ample" or (setting == "16-slow-disk" and program != "threads")


@pytest.mark.parametrize("program, setting", [
    pytest.param(program, setting, marks=[] if is_quick(program, setting) else pytest.mark.full)
    for program in THREAD_PROGRAMS for setting in SETTINGS])
def test_the_cases_hold_in_the_kernel(program, setting):
    done = run(program, *SETTINGS[setting])
    check_cases(program, done)
    assert "which this kernel lacks" not in done.stderr


@pytest.mark.parametrize("case", [case for case in LIMITS if "killer" not in case])
def test_the_limit_on_threads(case):
    done = run("thread_limits", "--frames", AMPLE_FRAMES, arguments=[case])
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("disk", [[], SLOW_DISK], ids=["no-wait", "slow-disk"])
@pytest.mark.parametrize("case", [case for case in LIMITS if "killer" in case])
def test_running_out_of_memory(case, disk):
    done = run("thread_limits", "--swap", 500, "--frames", 32, *disk, arguments=[case])
    assert done.returncode == 0, done.stderr
    assert re.search("killed thread_limits .*out of memory", done.stderr)


def test_the_results_have_one_row_for_a_process_of_many_threads():
    done = with_json("run", "--frames", 16, *SLOW_DISK, "--", PROGRAMS / "thread_locks",
                     "a_barrier_waits_for_all", check=True)
    faults = [process["counters"]["faults"] for process in done.json["processes"]]
    assert len(faults) == 2 and sum(faults) == done.json["counters"]["faults"]
