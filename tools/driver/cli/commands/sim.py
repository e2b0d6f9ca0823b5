"""faultline sim"""

import os
import subprocess
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO

from ... import Options, home, simulator
from ...compare.progress import Progress
from ...failure import Failure
from ...guest import event_log
from ...results import output
from ...results.result import Result, joined
from ..options.common import PLAN, SCOPE, flags
from ..options.simulation import SCENARIO, VIEW
from ..options.traces import TRACE
from .replay import optimum, trace_name


def simulate(options: Options, trace: str, plan: list[str], log: Path | None,
             quiet: bool = False, stdin: IO[bytes] | None = None) -> list[Result]:
    words = [*plan, *flags(options, TRACE | SCENARIO | SCOPE | VIEW), f"--jobs={options.jobs}"]
    words += [f"--events={log}"] if log else []
    scope: Result = {"scope": "global"} if len(options.scope) > 1 else {}
    results = []
    with Progress(None) as progress:
        for result in simulator.simulate(trace, words, quiet, stdin):
            if log and "events_error" in result:  # it comes last, in place of a result
                event_log.lost[log] = result["events_error"]
                log.unlink()
                continue
            results.append(joined({"workload": trace_name(options)}, scope, result))
            progress.done += 1
    return results


def is_pipe(trace: str) -> bool:
    return trace == "-" or (os.path.exists(trace) and not os.path.isfile(trace))


def simulate_and_copy(options: Options, copy: str, plan: list[str],
                      log: Path | None) -> list[Result]:
    """The copy is made as the simulator reads, so the reader's limits stop endless input."""
    with ExitStack() as stack:
        source = None if options.trace == "-" else stack.enter_context(open(options.trace, "rb"))
        tee = stack.enter_context(
            subprocess.Popen(["tee", copy], stdin=source, stdout=subprocess.PIPE))
        stack.callback(tee.kill)
        results = simulate(options, "-", plan, log, stdin=tee.stdout)
        if tee.wait():
            raise Failure("cannot keep a copy of the trace for the report")
    return results


def event_logs(options: Options, trace: str, log: Path, results: list[Result]) -> list[Path | None]:
    """One log holds all the runs, and the first result gets it."""
    if not options.events:
        policies = ",".join(dict.fromkeys(result["policy"] for result in results))
        sizes = list(dict.fromkeys(result["frames"] for result in results))
        simulate(options, trace, simulator.plan_flags(policies, sizes), log, quiet=True)
    return [log, *[None] * (len(results) - 1)]


def main(options: Options) -> int:
    with home.scratch() as folder:
        trace, log = options.trace, folder / "events"
        plan, first_log = flags(options, PLAN), log if options.events else None
        if options.report and is_pipe(trace):  # a report reads the trace again
            trace = os.path.join(folder, "trace")
            results = simulate_and_copy(options, trace, plan, first_log)
        else:
            results = simulate(options, trace, plan, first_log)
        return output.present(options, results, partial(event_logs, options, trace, log),
                              partial(optimum, options, trace, flags(options, TRACE | SCENARIO)))
