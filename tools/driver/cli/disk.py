"""Checks the options for the disk, before any work. The simulator knows the modules."""

from .. import Options, simulator
from ..failure import Failure
from ..results.result import NO_MODULE
from .options.common import DISK, flags


def check_company(options: Options, first_given: str) -> None:
    """What the other options rule out."""
    reads_ahead = any(name != NO_MODULE for name in options.read_ahead or [])
    if options.traces and "partitioned" in options.scope:
        raise Failure(f"a trace can have {first_given} only in the global scope, with no --shares")
    if reads_ahead and options.shares:
        raise Failure("--read-ahead takes frames from any process, so it cannot keep --shares")
    if reads_ahead and options.why:
        raise Failure("--why cannot tell the causes of faults with --read-ahead, which turns some "
                      "faults into pages read ahead; give one or the other")


def settle(options: Options) -> None:
    """Makes --read-ahead a list of names, with "all" spelt out and each name once."""
    if not (given := flags(options, DISK)):
        return
    options.read_ahead = "".join(simulator.lines(["modules", *given], quiet=True)).split() or None
    check_company(options, given[0].partition("=")[0])
