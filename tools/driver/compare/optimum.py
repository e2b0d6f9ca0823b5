"""Belady's optimum for a program: simulated on a recording of its references."""

from contextlib import suppress
from typing import BinaryIO

from .. import Options, simulator
from ..failure import Failure
from ..guest.kernel_run import Setting
from ..guest.link import Streams
from ..guest.recording import MIN_WINDOW, for_recording, record, recording_job
from ..guest.streams import Source
from ..guest.workload import Workload
from ..results.result import Counters, Result, has_threads
from . import kept_recordings
from .kept_recordings import Facts

MAX_WINDOW = 64


def choose_window(options: Options, sizes: list[int]) -> int:
    """A larger window records faster, and hides little while it is far below the frames."""
    return int(options.window or max(MIN_WINDOW, min(min(sizes) // 16, MAX_WINDOW)))


def recording_setting(options: Options, program: Workload, sizes: list[int]) -> Setting:
    return for_recording(options, program, Setting("fifo", max(sizes), "global"))


def check_one_thread(run: Result) -> None:
    if len(run["processes"]) > 1:
        raise Failure("it runs several processes, whose order depends on the policy")
    if has_threads(run):
        raise Failure("it runs several threads, whose order depends on the policy")


def check_comparable(runs: list[Result]) -> None:
    """One recording can stand only for runs that made the same references."""
    for run in runs:
        check_one_thread(run)
    if any(run["exit_status"] > 128 for run in runs):
        raise Failure("it was killed")


def simulate(trace: BinaryIO, sizes: list[int]) -> list[Result]:
    with trace:
        return list(simulator.simulate("-", simulator.plan_flags("opt", sizes), quiet=True,
                                       stdin=trace))


def from_kept_recording(options: Options, name: str, sizes: list[int],
                        source: Source) -> tuple[list[Result], Facts] | None:
    if not (found := kept_recordings.find(name)):
        return None
    trace, facts = found
    with trace, suppress(Failure):  # a trace that the disk has damaged is recorded again
        if kept_recordings.has_same_input(facts, source, options.timeout):
            return simulate(trace, sizes), facts
    return None


def rows_and_facts(options: Options, program: Workload, sizes: list[int], window: int,
                   source: Source) -> tuple[list[Result], Facts]:
    setting = recording_setting(options, program, sizes)
    name = kept_recordings.name_of(recording_job(options, program, setting, window))
    if kept_recordings.cap() and (kept := from_kept_recording(options, name, sizes, source)):
        return kept

    path = program.archive.with_suffix(".fltrace")
    pieces: list[str] = []
    run = record(options, program, setting, window,
                 Streams(kept_recordings.listing(source, pieces)), path)
    check_one_thread(run)
    trace, facts = open(path, "rb"), Facts(run["exit_status"], pieces)
    kept_recordings.keep(name, path, facts)
    path.unlink(missing_ok=True)
    return simulate(trace, sizes), facts


def without_sources(counters: Counters) -> Counters:
    """A trace does not say where a page's contents came from."""
    return {"faults": counters["faults"], "evictions": counters["evictions"],
            "writebacks": counters["writebacks"], "refaults": counters["refaults"]}


def as_results(program: Workload, rows: list[Result], window: int,
               exit_status: int) -> list[Result]:
    return [{"workload": program.name, "arguments": program.arguments, "policy": "opt",
             "frames": row["frames"], "scope": "global", "exit_status": exit_status,
             "window": window, "counters": without_sources(row["counters"])} for row in rows]


def optimum(options: Options, program: Workload, sizes: list[int], source: Source) -> list[Result]:
    """A result for each size."""
    window = choose_window(options, sizes)
    rows, facts = rows_and_facts(options, program, sizes, window, source)
    return as_results(program, rows, window, facts.exit_status)
