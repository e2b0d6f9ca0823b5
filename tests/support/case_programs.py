"""Runs the programs of tests/programs, and checks those that are lists of cases."""

import re

from kernel_runs import PROGRAMS, faultline
from paths import ROOT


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
