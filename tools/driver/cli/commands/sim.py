"""faultline sim"""

import os
import subprocess
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO

from ... import Options, simulator
from ...compare.progress import Progress
from ...failure import Failure
from ...results import output
from ...simulator import Result
from ..options import simulation
from .replay import optimum, trace_name


def input_flags(options: Options) -> list[str]:
    return simulator.trace_flags(options) + simulation.flags(options, simulation.SCENARIO)


def simulate(options: Options, trace: str, plan: list[str], quiet: bool = False,
             stdin: IO[bytes] | None = None) -> list[Result]:
    flags = [*plan, *input_flags(options), *simulator.scope_flags(options),
             f"--view={options.view}", f"--jobs={options.jobs}"]
    scope = {"scope": "global"} if len(options.scope) > 1 else {}
    results = []
    with Progress(None) as progress:
        for result in simulator.simulate(trace, flags, quiet, stdin):
            results.append({"workload": trace_name(options), **scope, **result})
            progress.done += 1
    return results


def is_pipe(trace: str) -> bool:
    return trace == "-" or (os.path.exists(trace) and not os.path.isfile(trace))


def simulate_and_copy(options: Options, copy: str, plan: list[str]) -> list[Result]:
    """The copy is made as the simulator reads, so the reader's limits stop endless input."""
    with ExitStack() as stack:
        source = None if options.trace == "-" else stack.enter_context(open(options.trace, "rb"))
        tee = stack.enter_context(
            subprocess.Popen(["tee", copy], stdin=source, stdout=subprocess.PIPE))
        stack.callback(tee.kill)
        results = simulate(options, "-", plan, stdin=tee.stdout)
        if tee.wait():
            raise Failure("cannot keep a copy of the trace for the report")
    return results


def event_logs(options: Options, trace: str, log: Path, results: list[Result]) -> list[Path | None]:
    """One log holds all the runs, and the first result gets it."""
    if not options.events:
        policies = ",".join(dict.fromkeys(result["policy"] for result in results))
        sizes = list(dict.fromkeys(result["frames"] for result in results))
        simulate(options, trace, [*simulator.plan_flags(policies, sizes), f"--events={log}"],
                 quiet=True)
    return [log, *[None] * (len(results) - 1)]


def main(options: Options) -> int:
    output.check_destinations(options)
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        trace, log = options.trace, Path(folder, "events")
        plan = simulator.plan_flags(options.policy, options.frames)
        if options.events:
            plan.append(f"--events={log}")
        if options.report and is_pipe(trace):  # a report reads the trace again
            trace = os.path.join(folder, "trace")
            results = simulate_and_copy(options, trace, plan)
        else:
            results = simulate(options, trace, plan)
        output.present(options, results, partial(event_logs, options, trace, log),
                       partial(optimum, options, trace, input_flags(options)))
    return 0
