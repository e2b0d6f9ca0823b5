"""The calls that real programs make, held to Linux's manual pages by tests/programs."""

import re

import pytest

from case_programs import check_cases, run
from kernel_runs import PROGRAMS, results, with_json

MAPPING_CALLS = ["mmap", "munmap", "mremap", "msync", "mlock", "madvise", "reserve", "segments"]
OTHER_CALLS = ["scripts", "clocks", "futexes", "rights", "large_files"]


@pytest.mark.parametrize("program", MAPPING_CALLS + OTHER_CALLS)
def test_the_cases_hold_in_the_kernel(program):
    """Under LRU, crowd_out() is sure to evict every other page."""
    check_cases(program, run(program, "--policy", "lru", "--frames", 40, "--quantum", 20))


@pytest.mark.full
@pytest.mark.parametrize("options", ["--scope=global", "--scope=partitioned"])
@pytest.mark.parametrize("program", [*MAPPING_CALLS, "scripts", "futexes"])
def test_they_hold_in_8_frames(program, options):
    check_cases(program, run(program, "--frames", 8, options))


@pytest.mark.parametrize("program, case", [
    ("segments", "segments_can_run_out"),
    ("msync", "a_store_past_the_end_is_gone_after_msync"),
    ("futexes", "a_robust_mutex_outlives_its_owner"),
    ("signals", "sa_nocldwait_leaves_no_zombie"),
    ("library", "errno_at_the_start"),
    ("clocks", "cpu_time_counts_work_before_the_first_question"),
    ("clocks", "a_watched_clock_keeps_up_with_the_work")])
def test_a_case_that_runs_on_request(program, case):
    done = run(program, arguments=[case])
    assert done.returncode == 0, done.stderr


def test_growing_a_buffer_faults_once_for_each_page():
    counters = results("run", "--", PROGRAMS / "mremap", "grow_one_buffer")["counters"]
    assert 1024 < counters["faults"] - counters["file_reads"] < 1024 + 50  # libc's size varies


@pytest.mark.parametrize("program, case", [
    ("library", "print_random_bytes"), ("clocks", "print_the_clock")])
def test_what_varies_on_linux_is_the_same_in_each_run(program, case):
    first, second = (run(program, "--frames", 40, arguments=[case]) for _ in range(2))
    assert first.returncode == 0 and first.stdout and first.stdout == second.stdout


def test_wait4_reports_the_childs_own_counters():
    done = with_json("run", "--frames", 40, "--", PROGRAMS / "clocks", "print_the_usage")
    reported = [tuple(map(int, line.split()[:2])) for line in done.stdout.splitlines()[:3]]
    counted = [(each["zero_fills"] + each["cow_copies"] + each["soft_faults"],
                each["file_reads"] + each["swap_ins"])
               for each in (process["counters"] for process in done.json["processes"]
                            if process["pid"] != 2)]
    assert sorted(reported) == sorted(counted) and min(map(min, counted)) > 0


def test_a_missing_call_is_named_once_unless_it_is_only_a_probe():
    done = run("library", arguments=["missing_calls"])
    assert done.returncode == 0
    assert re.findall("asked for (.*), which", done.stderr) == [
        "system call 374 (userfaultfd)", "system call 115"]
