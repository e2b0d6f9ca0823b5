"""Runs one kernel for each of several settings. Runs repeat exactly, so a log can be had later."""

from functools import partial
from pathlib import Path
from typing import Callable

from .. import Options
from ..failure import TIMEOUT, Failure, note
from ..results.result import Result
from .progress import run_all

Run = Callable[[Path | None], Result]  # given where to log its events, if anywhere

FEW_RUNS = 32  # a report shows most of so few, so logging them at once beats running them again


def logs_at_once(options: Options, runs: int) -> bool:
    return bool(options.events or (options.report and runs <= FEW_RUNS))


class Sweep:
    def __init__(self, options: Options, folder: Path, runs: dict[int, Run]) -> None:
        self.options, self.folder, self.runs = options, folder, runs
        self.is_logged = logs_at_once(options, len(runs))
        self.finished: dict[int, tuple[Run, Path]] = {}  # by the id of the run's result
        self.has_timed_out = False

    def attempt(self, number: int) -> list[Result]:
        """
        That run's result, or nothing if it took too long: a policy that thrashes must not cost the
        others' results. If none ends, stop at once.
        """
        run, log = self.runs[number], self.folder / f"events-{number}"
        try:
            result = run(log if self.is_logged else None)
        except Failure as failure:
            if failure.status != TIMEOUT or not self.finished:
                raise
            note(f"left out {failure}")
            self.has_timed_out = True
            return []
        self.finished[id(result)] = run, log
        return [result]

    def run(self) -> list[Result]:
        tasks = [partial(self.attempt, number) for number in self.runs]
        return [result for results in run_all(tasks, self.options.jobs) for result in results]

    def logs_at_hand(self, results: list[Result]) -> list[Path | None]:
        known = [self.finished.get(id(result)) for result in results]
        return [entry[1] if entry and entry[1].exists() else None for entry in known]

    def event_logs(self, results: list[Result]) -> list[Path | None]:
        known = [self.finished[id(result)] for result in results if id(result) in self.finished]
        run_all([partial(run, log) for run, log in known if not log.exists()], self.options.jobs)
        return self.logs_at_hand(results)
