"""faultline sim"""

from functools import partial
from itertools import groupby
from pathlib import Path
from typing import IO

from ... import Options, home, simulator
from ...compare.progress import Progress
from ...guest import event_log
from ...results import output
from ...results.result import Result, joined
from ..options.common import DISK, PLAN, SCOPE, flags
from ..options.simulation import SCENARIO, VIEW
from ..options.traces import TRACE
from . import traces


def simulate(options: Options, name: str, trace: str, plan: list[str], log: Path | None,
             quiet: bool = False, stdin: IO[bytes] | None = None) -> list[Result]:
    words = [*plan, *flags(options, TRACE | SCENARIO | DISK | SCOPE | VIEW),
             f"--jobs={options.jobs}"]
    words += [f"--events={log}"] if log else []
    scope: Result = {"scope": "global"} if len(options.scope) > 1 else {}
    results = []
    with Progress(None) as progress:
        for result in simulator.simulate(trace, words, quiet, stdin):
            if log and "events_error" in result:  # it comes last, in place of a result
                event_log.lost[log] = result["events_error"]
                log.unlink()
                continue
            results.append(joined({"workload": name}, scope, result))
            progress.done += 1
    return results


def log_again(options: Options, name: str, trace: str, results: list[Result],
              stem: Path) -> list[Path | None]:
    """A log for each run of sizes that have the same policies. Its first result gets it."""
    by_size = {size: list(own) for size, own in groupby(results, lambda result: result["frames"])}
    logs: list[Path | None] = []
    for policies, group in groupby(by_size, lambda size: ",".join(dict.fromkeys(
            result["policy"] for result in by_size[size]))):
        sizes, log = list(group), stem.with_suffix(f".{len(logs)}")
        simulate(options, name, trace, simulator.plan_flags(policies, sizes), log, quiet=True)
        logs += [log, *[None] * (sum(len(by_size[size]) for size in sizes) - 1)]
    return logs


def event_logs(options: Options, paths: dict[str, str], folder: Path,
               results: list[Result]) -> list[Path | None]:
    """With --events, one log holds all of a trace's runs, and the first result gets it."""
    logs: list[Path | None] = []
    for name, group in groupby(results, lambda result: result["workload"]):
        own, log = list(group), folder / f"events-{list(paths).index(name)}"
        logs += ([log, *[None] * (len(own) - 1)] if options.events
                 else log_again(options, name, paths[name], own, log))
    return logs


def main(options: Options) -> int:
    paths, results = traces.names_of(options), []
    with home.scratch() as folder:
        for number, (name, trace) in enumerate(paths.items()):
            log = folder / f"events-{number}" if options.events else None
            is_read_again = (options.report or options.why) and traces.is_pipe(trace)
            copy = folder / "trace" if is_read_again else None
            with traces.opened(options, name, trace, copy) as (operand, stdin):
                results += simulate(options, name, operand, flags(options, PLAN), log, stdin=stdin)
            paths[name] = str(copy or trace)
        return output.present(
            options, results, partial(event_logs, options, paths, folder),
            partial(traces.optimum, options, paths, flags(options, TRACE | SCENARIO)))
