"""Runs the programs of tests/programs, and checks those that are lists of cases."""

import re
import subprocess

import pytest

from kernel_runs import PROGRAMS, faultline
from paths import ROOT

# Those of thread_limits and thread_paging are for the kernel alone.
THREAD_PROGRAMS = sorted(path.stem for path in ROOT.glob("tests/programs/threads/*.c")
                         if path.stem not in ("thread_limits", "thread_paging"))


def run(program, *options, arguments=(), **settings):
    return faultline("run", "--timeout", 300, *options, "--", PROGRAMS / program, *arguments,
                     **settings)


def check_cases(program, done):
    """Each case in the source must have passed, so one that never ran is a failure."""
    source = next(ROOT.glob(f"tests/programs/*/{program}.c")).read_text()
    passed = re.findall(r"^ok (\w+)$", done.stdout.decode(), re.M)
    listed = re.findall(r"^(?:FILE_)?CASE\((\w+)\)", source, re.M)
    assert sorted(passed) == sorted(listed), done.stderr
    assert done.returncode == 0, done.stderr


def on_this_linux(program, *arguments):
    """For what qemu-i386 lacks or does in its own way, as with robust lists and exec."""
    try:
        subprocess.run([PROGRAMS / "threads", "no case has this name"], timeout=60)
    except OSError:
        pytest.skip("this host cannot run i386 programs; make test-on-linux can")
    # timeout ends the whole group of processes.
    return subprocess.run(["timeout", "--signal=KILL", "300", "prlimit", "--core=0",
                           PROGRAMS / program, *map(str, arguments)], stdin=subprocess.DEVNULL,
                          capture_output=True)
