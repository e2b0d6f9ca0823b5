"""make test-on-linux: runs programs of tests/programs on Debian's Linux, to check the tests."""

import re
import shutil
import sys

from driver import home

from . import guest
from .guest import Guest

SET_UP = ("mkdir -p /tmp /dev/shm && mount -t tmpfs none /tmp && mount -t tmpfs none /dev/shm "
          "&& cd /tmp")


def failed_cases(linux: Guest, program: str) -> tuple[int, list[str]]:
    """Also returns how many there are. A case that never ran has failed."""
    source = next(home.ROOT.glob(f"tests/programs/*/{program}.c")).read_text()
    cases = re.findall(r"^\w*CASE\((\w+)\)", source, re.MULTILINE)
    text = linux.run(f"/tests/{program} </dev/null; echo status $?").replace("\r", "")
    failed = sorted(set(cases) - set(re.findall(r"^ok (\w+)$", text, re.MULTILINE)))
    if not failed and (not cases or "\nstatus 0\n" not in text):
        failed = ["its exit status"]
    if failed:
        print(text.removesuffix(linux.prompt), file=sys.stderr)
    return len(cases), failed


def main() -> None:
    total = failures = 0
    with home.scratch(guest.BENCH) as folder:
        tests = folder / "linux" / "tests"
        tests.mkdir(parents=True)
        for program in sys.argv[1:]:
            shutil.copy(home.BUILD / "programs" / program, tests)
        with Guest(guest.linux(files=tests.parent)) as linux:
            linux.numbers(f"{SET_UP}; echo status $?", r"status (0)")
            for program in sys.argv[1:]:
                count, failed = failed_cases(linux, program)
                verdict = f"FAILED: {', '.join(failed)}" if failed else "ok"
                print(f"{program}, {count} cases: {verdict}", flush=True)
                total, failures = total + count, failures + len(failed)
    print(f"{total - failures} passed, {failures} failed")
    sys.exit(bool(failures))
