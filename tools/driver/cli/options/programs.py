"""The commands that run a program in the kernel."""

import argparse
import re

from ...compare.limits import FaultLimit
from ...guest import mixes
from ...jobs import JOBS
from .common import DISK, LATENCY, MACHINE, PLAN, RESULTS, SCOPE, SWEEP, Command, Table
from .values import Written, items, microseconds, numbers_in, whole_number

MAX_COPIES = 64


def variable(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise argparse.ArgumentTypeError(f"bad value {text!r}; give NAME=VALUE, as in LANG=C.UTF-8")
    return name, value


def copy_counts(text: str) -> list[int]:
    return list(dict.fromkeys(count for item in text.split(",") for count in numbers_in(
        item, MAX_COPIES, (1, 2, 3), "first:last or first:last:step, as in 1:12")))


def job_names(text: str) -> list[str]:
    found = [name for item in items(text) for name in (JOBS if item == "all" else [item])]
    for name in found:
        if name not in JOBS:
            raise argparse.ArgumentTypeError(
                f"unknown job {name!r}; choose from {', '.join(JOBS)}, or all")
    return found


def fault_limit(text: str) -> FaultLimit:
    try:
        return FaultLimit(whole_number(1, 10 ** 15)(text.removesuffix("x")), text.endswith("x"))
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"bad value {text!r}; give a number, as in 1000000, or so "
                                         "many times lru's faults, as in 10x") from None


def release(text: str) -> str:
    if not re.fullmatch("[a-z]+", text):
        raise argparse.ArgumentTypeError(
            f"bad value {text!r}; give a name, such as bookworm (Debian 12) or trixie (Debian 13)")
    return text


PROGRAM: Table = {
    "--quantum": dict(metavar="MICROSECONDS", type=microseconds(10, 10 ** 7),
                      help="a process's time slice (1000)"),
    "--stack": dict(metavar="KIB", type=whole_number(16, 1 << 20),
                    help="limit of the stack (8192)"),
    "--file": dict(metavar="HOST[:GUEST]", action="append", default=[],
                   help="adds a file to the initrd; repeatable"),
    "--job": dict(metavar="LIST", type=job_names, action="extend",
                  help=f"in place of PROGRAM, fetched when first needed: {', '.join(JOBS)}"),
    "--root": dict(metavar="DIR", help="a folder to be the guest's /; it is never changed"),
    "--env": dict(metavar="NAME=VALUE", type=variable, action="append", default=[],
                  help="sets a variable for the program; repeatable"),
    "--output": dict(metavar="GUEST[:HOST]", dest="outputs", action="append", default=[],
                     help="copies a file out at the end; repeatable"),
    **LATENCY,
    "--zero-page": dict(action="store_true",
                        help="reads of untouched memory share one page of zeros"),
    "--cache-reads": dict(action="store_true",
                          help="a read of any file goes through the frames, and is counted"),
    "--load-control": dict(choices=["none", "working-set", "pff"],
                           help="suspends whole processes when memory is short (none)"),
    "--log-calls": dict(choices=["unknown", "all"], help="logs system calls on standard error"),
}

WINDOW: Table = {
    "--window": dict(metavar="PAGES", type=whole_number(8, 1024),
                     help="the recent pages, whose further references a recording leaves out"),
    "--recorder": dict(choices=["plugin", "traps"],
                       help="how to record (QEMU's plugin; the kernel's traps if QEMU refuses it)"),
}

COMPARISON: Table = {
    "--engine": dict(choices=["live", "one-pass"],
                     help="a boot for each row (live), or one run of the program for all rows"),
    "--max-faults": dict(metavar="N", type=fault_limit,
                         help="one-pass leaves out a row with more; 10x is ten times lru's"),
    "--mix": dict(metavar="LIST", type=mixes.names,
                  help=f"bundled mixes of processes: {', '.join(mixes.BUNDLED)}, or all"),
    "--copies": dict(metavar="LIST", type=copy_counts,
                     help="copies of the program that run at once: 4, 1,2,4 or first:last"),
}

RECORDING: Table = {
    "-o": dict(metavar="TRACE", dest="output", type=Written, help="the trace to write"),
}

FETCH: Table = {
    "-o": dict(metavar="DIR", dest="folder", required=True,
               help="the root to make, or to add the packages to"),
    "--release": dict(metavar="NAME", type=release,
                      help="Debian's release, such as bookworm or trixie (the host's)"),
    "--mirror": dict(metavar="URL", help="a mirror of Debian, in place of the host's sources"),
    "--no-depends": dict(action="store_true", help="the named packages alone"),
}

COMMANDS = {
    "run": Command("one program in the kernel", "-- PROGRAM [ARG...]",
                   PLAN | MACHINE | SCOPE | PROGRAM | DISK | RESULTS),
    "compare": Command("policies x sizes; the bundled workloads by default",
                       "[-- PROGRAM [ARG...]]",
                       PLAN | MACHINE | SCOPE | PROGRAM | DISK | RESULTS | SWEEP | WINDOW
                       | COMPARISON),
    "record": Command("the pages that a program references, as a trace",
                      "-o TRACE -- PROGRAM [ARG...]",
                      RECORDING | WINDOW | PLAN | MACHINE | SCOPE | PROGRAM),
    "fetch": Command("Debian's i386 packages, unpacked as a root", "PACKAGE... -o DIR", FETCH),
    "selftest": Command("the kernel's own tests, as TAP", "", MACHINE),
}
