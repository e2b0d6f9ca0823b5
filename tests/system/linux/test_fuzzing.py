"""Random system calls and random instructions from ring 3. A panic, hang or leak fails the run."""

import os
import re

import pytest

from case_programs import run
from paths import ROOT

CALLS = {int(number): name for name, number in re.findall(
    r"SYS_(\w+) = (\d+)", (ROOT / "base" / "abi" / "calls.h").read_text())}
FIRST_SEED = int(os.environ.get("FUZZ_SEED", 1))

# They do not return, or only with an error; ioctl needs a terminal; and no file has attributes.
NEVER_SUCCEED = {"EXIT", "EXIT_GROUP", "EXECVE", "RT_SIGRETURN", "PAUSE", "RT_SIGSUSPEND", "IOCTL",
                 *(name for name in CALLS.values() if name.endswith("XATTR"))}


def fuzz(seed, calls, threads=1, options=()):
    """Returns the names of the calls that succeeded."""
    done = run("fuzz_calls", "--mem", 32, "--swap", 2000, *options,
               arguments=[seed, calls, threads, *CALLS])
    assert done.returncode == 0, done.stderr[-3000:]
    rows = [list(map(int, line.split())) for line in done.stdout.splitlines()]
    assert sum(failed + succeeded for _, failed, succeeded in rows) >= calls
    return {CALLS[number] for number, _, succeeded in rows if succeeded}


@pytest.mark.parametrize("threads", [1, 4])
def test_some_random_calls(threads):
    assert len(fuzz(FIRST_SEED, 4000, threads)) > len(CALLS) * 3 // 4


@pytest.mark.parametrize("calls, threads", [
    (4000, 2), pytest.param(20_000, 1, marks=pytest.mark.full)])
def test_random_calls_with_pages_read_ahead_and_cleaned(calls, threads):
    options = "--read-ahead fixed:pages=100000 --page-out 4:16 --zero-page --cache-reads".split()
    assert len(fuzz(FIRST_SEED + 4, calls, threads, options)) > len(CALLS) * 3 // 4


@pytest.mark.full
@pytest.mark.parametrize("seed", [FIRST_SEED + 1, FIRST_SEED + 2])
def test_half_of_100_000_random_calls(seed):
    assert set(CALLS.values()) - fuzz(seed, 50_000) <= NEVER_SUCCEED


@pytest.mark.full
def test_50_000_random_calls_from_several_threads():
    assert set(CALLS.values()) - fuzz(FIRST_SEED + 3, 50_000, threads=4) <= NEVER_SUCCEED


@pytest.mark.parametrize("children", [300, pytest.param(5000, marks=pytest.mark.full)])
def test_random_instructions(children):
    done = run("fuzz_code", arguments=[FIRST_SEED, children])
    assert done.returncode == 0, done.stderr[-3000:]
    assert done.stderr.count("killed fuzz_code") > children // 2
