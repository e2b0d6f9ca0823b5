"""Saves results for programs: CSV, JSON, the event log and the report."""

import csv
import json
import os
import shlex
import shutil
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

from .. import Options, saving
from ..failure import Failure, note
from ..guest import event_log
from ..saving import files
from . import causes, provenance, summary
from .layout import columns
from .result import DISK_COUNTERS, Result, counts, printable
from .table import GrowingTable, faults_by_pid, optional_keys

JSON_VERSION = 1
COUNTERS = ["faults", "evictions", "writebacks", "zero_fills", "file_reads", "swap_ins",
            "cow_copies", "refaults", "ptes_scanned"]

# Gives the event log of a result, running it again if need be; None if it can have none.
EventLogs = Callable[[list[Result]], list[Path | None]]
# Gives a workload's result for each size, so that a report can show opt if it was not asked for.
FindOptimum = Callable[[str, list[int]], list[Result]]


def as_text(cell: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula else cell


def csv_columns(results: list[Result], own_counters: Sequence[str]) -> list[str]:
    """Scripts may count columns, so new ones come last."""
    extras = [name for name in ("references", "pages", "view", "scope", "arguments", "exit_status")
              if name in results[0]]
    if any("shares" in result or len(result.get("processes", [])) > 1 for result in results):
        extras += ["shares", "process_faults"]
    more = [name for result in results for name in result.get("counters", {})]
    last = (["read_ahead"] * any("read_ahead" in result for result in results)
            + [name for name in DISK_COUNTERS if name in more])
    names = dict.fromkeys(["workload", "policy", "frames", *COUNTERS, *extras,
                           *optional_keys(results), "soft_faults", *own_counters, *more])
    return [name for name in names if name not in last] + last


class GrowingCsv:
    """Prints rows as they come. The first batch settles the columns, unless `like` does."""

    def __init__(self, like: Result | None, own_counters: Sequence[str]) -> None:
        self.like, self.own_counters = [like] if like else [], own_counters
        self.names: list[str] = []

    def add(self, batch: list[Result]) -> None:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        if batch and not self.names:
            self.names = csv_columns(batch + self.like, self.own_counters)
            writer.writerow(self.names)
        for result in batch:
            cells: dict[str, object] = {
                **result, **counts(result), "arguments": shlex.join(result.get("arguments", [])),
                "shares": " ".join(map(str, result.get("shares", []))),
                "process_faults": " ".join(map(str, faults_by_pid(result).values()))}
            writer.writerow([as_text(cells.get(name, "")) for name in self.names])

    def finish(self) -> None:
        pass


class Digest:
    """Waits for all the rows, and prints what --summary or --why makes of them."""

    def __init__(self, options: Options) -> None:
        self.is_csv, self.kind = options.csv, summary if options.summary else causes
        self.results: list[Result] = []

    def add(self, batch: list[Result]) -> None:
        self.results += batch

    def finish(self) -> None:
        if not self.is_csv:
            rows = self.kind.for_people(self.results)
            print(columns([[printable(cell) for cell in row] for row in rows],
                          left=2 + ("read_ahead" in rows[0])))
            return
        csv.writer(sys.stdout, lineterminator="\n").writerows(
            map(as_text, row) for row in self.kind.for_programs(self.results))


class Rows:
    """
    What goes to standard output: the table, CSV, or nothing if a file goes there. `like` has the
    keys that later results may have and the first batch may lack, since CSV has only one header.
    """

    def __init__(self, options: Options, has_sizes: bool, like: Result | None = None,
                 spare_width: int = 2, policy_width: int = 0,
                 own_counters: Sequence[str] = ()) -> None:
        self.form: Digest | GrowingCsv | GrowingTable = (
            Digest(options) if options.summary or options.why
            else GrowingCsv(like, own_counters) if options.csv
            else GrowingTable(has_sizes, spare_width, policy_width, options.read_ahead or []))
        self.is_silent = not options.csv and any(
            path and files.descriptor_named(path) == 1
            for path in (options.json, options.events, options.report))
        self.failure: Failure | None = None

    @contextmanager
    def printing(self) -> Iterator[None]:
        """If standard output is on a full disk, the work goes on, for the sake of the files."""
        try:
            yield
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            self.failure = Failure(f"cannot write standard output: {error.strerror}")
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def add(self, batch: list[Result]) -> None:
        if not self.is_silent:
            with self.printing():
                self.form.add(batch)

    def finish(self) -> None:
        if not self.is_silent:
            with self.printing():
                self.form.finish()
        if self.failure:
            raise self.failure


def save_json(path: str, document: dict[str, Any]) -> None:
    files.save(path, json.dumps({"version": JSON_VERSION, **document}, indent=2) + "\n")


def save_results(options: Options, results: list[Result]) -> None:
    body: dict[str, Any] = {**results[0]} if options.command == "run" else {"results": results}
    if options.summary:
        body["summary"] = [line.facts() for line in summary.summarise(results)]
    save_json(options.json, {"command": options.words, **body, "provenance": provenance.gathered()})


def save_chart(path: str, results: list[Result]) -> None:
    from .report import chart

    chart.save(path, results)


def save_events(path: str, results: list[Result], event_logs: EventLogs) -> None:
    """If there are several workloads, each log's header names its own."""
    from urllib.parse import quote

    from .report import run_of

    workloads, logs = [run_of(result).workload for result in results], event_logs(results)
    with files.replacing(path) as whole:
        event_log.check_whole(logs)
        for log, workload in zip(logs, workloads):
            if not log:
                continue
            with open(log, "rb") as part:
                if len(set(workloads)) > 1:
                    name = quote(os.fsencode(workload)).encode()
                    whole.write(part.readline().rstrip() + b" workload=" + name + b"\n")
                shutil.copyfileobj(part, whole)


def with_optimum(results: list[Result], find_optimum: FindOptimum | None) -> list[Result]:
    """Each size's optimum comes after its other results."""
    if not find_optimum or any(result["policy"] == "opt" for result in results):
        return results
    places = list(dict.fromkeys((result["workload"], result["frames"]) for result in results))
    more = [result for workload in dict(places) for result in
            find_optimum(workload, [frames for name, frames in places if name == workload])]
    return sorted(results + more,
                  key=lambda result: places.index((result["workload"], result["frames"])))


def save_report(options: Options, results: list[Result], event_logs: EventLogs,
                find_optimum: FindOptimum | None) -> None:
    from . import report

    with files.replacing(options.report) as file:
        results = with_optimum(results, find_optimum)
        wanted = report.runs_to_log(results)
        chosen = [result for result in results if report.run_of(result) in wanted]
        logs = {log: report.run_of(result).workload
                for log, result in zip(event_logs(chosen), chosen) if log}
        event_log.check_whole(list(logs))
        file.write(report.page_of(options.words, results, list(logs), list(logs.values())).encode())
    if not files.is_stream(options.report):
        note(f"the report is {os.path.abspath(options.report)}")


def present(options: Options, results: list[Result], event_logs: EventLogs,
            find_optimum: FindOptimum | None = None) -> int:
    """Prints results that are all ready, and saves them. Gives an exit status."""
    rows = Rows(options, len({result["frames"] for result in results}) > 1, spare_width=0)
    rows.add(with_optimum(results, find_optimum) if options.why else results)
    status = saving.each(rows.finish)
    return save(options, results, event_logs, find_optimum) or status


def save(options: Options, results: list[Result], event_logs: EventLogs,
         find_optimum: FindOptimum | None = None) -> int:
    """Writes the files that were asked for, as far as it can. Gives an exit status."""
    steps = [(options.json, partial(save_results, options, results)),
             (options.chart, partial(save_chart, options.chart, results)),
             (options.events, partial(save_events, options.events, results, event_logs)),
             (options.report, partial(save_report, options, results, event_logs, find_optimum))]
    return saving.each(*(step for path, step in steps if path))
