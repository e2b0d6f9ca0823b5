"""The two engines of compare: a boot for each row, or one pass for all the rows of a program."""

import threading
import time
from abc import ABC, abstractmethod
from functools import partial
from pathlib import Path
from typing import Callable

from .. import Options
from ..failure import TIMEOUT, Failure, note
from ..guest import streams
from ..guest.copy_out import Returned
from ..guest.kernel_run import Setting, run_program
from ..guest.link import Streams
from ..guest.workload import Workload
from ..results.result import Result
from . import one_pass
from .agenda import Item, starting_order
from .engine import Row
from .one_pass import OnePass
from .optimum import check_comparable, optimum
from .progress import run_all
from .sweep import Sweep, logs_at_once

Task = Callable[[], dict[int, list[Result]]]  # gives the results of some items, by their indices

# A live sweep is long when it has rows enough, and has taken this long or so many faults.
LONG_ROWS, LONG_SECONDS, LONG_FAULTS = 4, 20, 1_000_000


class Runner(ABC):
    def __init__(self, options: Options, workloads: list[Workload], sizes: list[list[int]],
                 items: list[Item], source: streams.Source, folder: Path) -> None:
        self.options, self.workloads, self.sizes = options, workloads, sizes
        self.items, self.source, self.folder = items, source, folder
        self.kernel_lines = streams.DistinctLines()
        self.runs: list[list[Result]] = [[] for _ in workloads]
        self.no_optimum: dict[int, str] = {}  # why not, for each workload
        self.complaints: dict[int, str] = {}  # a run's last words, by the id of its result
        self.files: dict[int, Returned] = {}  # likewise, its files for --output

    def ends(self, errors: streams.Tail, files: Returned) -> Streams:
        """The program's output is dropped, but for its last words if it fails."""
        log = streams.to_descriptor(2) if self.options.log_calls else self.kernel_lines.sink()
        return Streams(self.source, error=errors, log=log, files=files)

    def keep(self, number: int, result: Result, errors: streams.Tail, files: Returned) -> None:
        self.complaints[id(result)] = str(errors)
        # Runs nearly always write the same bytes, which are then kept only once.
        self.files[id(result)] = next((other for other in list(self.files.values())
                                       if other.contents == files.contents), files)
        self.runs[number].append(result)

    def advise(self) -> None:
        """Called whenever a task has ended."""

    @abstractmethod
    def tasks(self) -> list[Task]:
        """In the order in which they should start."""

    @abstractmethod
    def has_left_out(self) -> bool:
        """Whether a row took too long."""

    @abstractmethod
    def logs_at_hand(self, results: list[Result]) -> list[Path | None]:
        pass

    @abstractmethod
    def event_logs(self, results: list[Result]) -> list[Path | None]:
        """Runs again for those that are missing."""


class LiveRunner(Runner):
    def tasks(self) -> list[Task]:
        self.sweep = Sweep(self.options, self.folder, {
            index: partial(self.run_one, number, setting)
            for index, (number, setting) in enumerate(self.items) if setting})
        self.has_run = [threading.Event() for _ in self.workloads]
        self.started_at, self.has_advised = time.monotonic(), bool(self.options.engine)
        return [partial(self.work, index) for index in starting_order(self.items)]

    def work(self, index: int) -> dict[int, list[Result]]:
        number, setting = self.items[index]
        return {index: self.sweep.attempt(index) if setting else self.find_optimum(number)}

    def run_one(self, number: int, setting: Setting, events: Path | None) -> Result:
        program = self.workloads[number]
        errors, files = streams.Tail(), Returned(program.outputs)
        try:
            result = run_program(self.options, program, setting, self.ends(errors, files), events)
            self.keep(number, result, errors, files)
        except Failure as failure:
            raise Failure(f"{program.name} under {setting}: {failure}", failure.status) from None
        finally:
            self.has_run[number].set()
        return result

    def find_optimum(self, number: int) -> list[Result]:
        """Unless it is all that was asked for, the optimum is left out where it cannot be had."""
        try:
            if self.sweep.runs:
                # One run shows whether a recording, which takes far longer, would be of any use.
                self.has_run[number].wait()
                if not self.runs[number]:
                    raise Failure("its first run did not end")
                check_comparable(self.runs[number])
            return optimum(self.options, self.workloads[number], self.sizes[number], self.source)
        except Failure as failure:
            if not self.sweep.runs:
                raise
            self.no_optimum[number] = str(failure)
            return []

    def advise(self) -> None:
        runs = [run for own in self.runs for run in own]
        if self.has_advised or len(self.sweep.runs) < LONG_ROWS * len(self.workloads) or (
                time.monotonic() - self.started_at < LONG_SECONDS
                and sum(run["counters"]["faults"] for run in runs) < LONG_FAULTS):
            return
        self.has_advised = True
        if not one_pass.reason_against(self.options) and all(
                len(run["processes"]) == 1 for run in runs):
            note("this sweep boots once for each row; --engine one-pass gives the same rows from "
                 "one run of the program")

    def has_left_out(self) -> bool:
        return self.sweep.has_timed_out

    def logs_at_hand(self, results: list[Result]) -> list[Path | None]:
        return self.sweep.logs_at_hand(results)

    def event_logs(self, results: list[Result]) -> list[Path | None]:
        return self.sweep.event_logs(results)


class OnePassRunner(Runner):
    def tasks(self) -> list[Task]:
        self.passes: dict[int, OnePass] = {}
        self.indices: dict[int, int] = {}  # of each result's item, by the result's id
        self.is_short = False
        return [partial(self.work, number) for number in range(len(self.workloads))]

    def log_of(self, index: int) -> Path:
        return self.folder / f"events-{index}"

    def rows_of(self, number: int) -> dict[int, Row]:
        is_logged = logs_at_once(self.options, len(self.items))
        return {index: Row(setting, log=self.log_of(index) if is_logged else None)
                for index, (workload, setting) in enumerate(self.items)
                if workload == number and setting}

    def work(self, number: int) -> dict[int, list[Result]]:
        program, rows = self.workloads[number], self.rows_of(number)
        errors, files = streams.Tail(), Returned(program.outputs)
        passes = self.passes[number] = OnePass(self.options, program, self.ends(errors, files))
        wants_optimum = Item(number, None) in self.items
        try:
            passes.sweep(list(rows.values()), self.sizes[number] if wants_optimum else [])
        except Failure as failure:
            hint = "; --max-faults leaves out the rows that thrash" * (failure.status == TIMEOUT)
            raise Failure(f"{program.name}: {failure}{hint}", failure.status) from None

        ended = {index: [passes.results[row.setting]] if row.setting in passes.results else []
                 for index, row in rows.items()}
        for index, results in ended.items():
            for result in results:
                self.indices[id(result)] = index
                self.keep(number, result, errors, files)
        self.note_left_out(program, [rows[index].setting for index in rows if not ended[index]])
        if isinstance(best := passes.optimum, str):
            if not rows:
                raise Failure(f"no optimum for {program.name}: {best}")
            self.no_optimum[number], best = best, []
        return ended | ({self.items.index(Item(number, None)): best} if wants_optimum else {})

    def note_left_out(self, program: Workload, settings: list[Setting]) -> None:
        for policy in dict.fromkeys(setting.policy for setting in settings):
            sizes = ",".join(str(each.frames) for each in settings if each.policy == policy)
            note(f"left out {program.name} under {policy} in {sizes} frames: more than "
                 f"{self.options.max_faults}")
            self.is_short = True

    def has_left_out(self) -> bool:
        return self.is_short

    def logs_at_hand(self, results: list[Result]) -> list[Path | None]:
        logs = [self.log_of(self.indices[id(result)]) if id(result) in self.indices else None
                for result in results]
        return [log if log and log.exists() else None for log in logs]

    def event_logs(self, results: list[Result]) -> list[Path | None]:
        missing = [self.indices[id(result)] for result, log in zip(
            results, self.logs_at_hand(results)) if id(result) in self.indices and not log]
        wanted: dict[int, list[Row]] = {number: [] for number in self.passes}
        for index in missing:
            number, setting = self.items[index]
            wanted[number] += [Row(setting, log=self.log_of(index))] if setting else []
        run_all([partial(self.passes[number].add_logs, rows) for number, rows in wanted.items()],
                self.options.jobs)
        return self.logs_at_hand(results)
