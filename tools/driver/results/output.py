"""Saves results for programs: CSV, JSON, the event log and the report."""

import csv
import json
import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import Any, Callable

from .. import Options
from ..failure import Failure, note
from .result import Result, counts
from .table import GrowingTable, faults_by_pid, optional_keys

JSON_VERSION = 1
COUNTERS = ["faults", "evictions", "writebacks", "zero_fills", "file_reads", "swap_ins",
            "cow_copies", "refaults", "ptes_scanned"]

# Gives the event log of a result, running it again if need be; None if it can have none.
EventLogs = Callable[[list[Result]], list[Path | None]]


def check_writable(path: str, inputs: list[str]) -> None:
    """Finds a bad path before the work is done, and leaves what is there untouched."""
    if os.path.exists(path):
        if os.path.isfile(path) and any(os.path.exists(name) and os.path.samefile(name, path)
                                        for name in inputs):
            raise Failure(f"cannot write {path}: it is also an input")
        if os.path.isdir(path) or not os.access(path, os.W_OK):
            reason = "it is a folder" if os.path.isdir(path) else "permission denied"
            raise Failure(f"cannot write {path}: {reason}")
        return
    try:
        open(path, "ab").close()
        os.remove(os.path.realpath(path))
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def check_destinations(options: Options) -> None:
    inputs = [*options.program[:1], *options.file,
              *(text.rpartition(":")[0] for text in options.file)]
    paths = [path for path in (options.json, options.report, options.events, options.output)
             if path not in (None, "-")]
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise Failure("two outputs name the same file")
    for path in paths:
        check_writable(path, inputs)
    if options.report:
        from . import report
        report.require_gnuplot()


def as_text(cell: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula else cell


def csv_columns(results: list[Result]) -> list[str]:
    extras = [name for name in ("references", "pages", "view", "scope", "arguments", "exit_status")
              if name in results[0]]
    if any("shares" in result or len(result.get("processes", [])) > 1 for result in results):
        extras += ["shares", "process_faults"]
    return ["workload", "policy", "frames", *COUNTERS, *extras, *optional_keys(results)]


class GrowingCsv:
    """Prints rows as they come. The first batch settles the columns, unless `like` does."""

    def __init__(self, like: Result | None = None) -> None:
        self.like = [like] if like else []
        self.names: list[str] = []

    def add(self, batch: list[Result]) -> None:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        if batch and not self.names:
            self.names = csv_columns(batch + self.like)
            writer.writerow(self.names)
        for result in batch:
            cells: dict[str, object] = {
                **result, **counts(result), "arguments": shlex.join(result.get("arguments", [])),
                "shares": " ".join(map(str, result.get("shares", []))),
                "process_faults": " ".join(map(str, faults_by_pid(result).values()))}
            writer.writerow([as_text(cells.get(name, "")) for name in self.names])


class Rows:
    """
    What goes to standard output: the table, CSV, or nothing if a file goes there. `like` has the
    keys that later results may have and the first batch may lack, since CSV has only one header.
    """

    def __init__(self, options: Options, has_sizes: bool, like: Result | None = None,
                 spare_width: int = 2, policy_width: int = 0) -> None:
        self.form: GrowingCsv | GrowingTable = (
            GrowingCsv(like) if options.csv else GrowingTable(has_sizes, spare_width, policy_width))
        self.is_silent = not options.csv and "-" in (options.json, options.events)

    def add(self, batch: list[Result]) -> None:
        if not self.is_silent:
            self.form.add(batch)
            sys.stdout.flush()

    def finish(self) -> None:
        if isinstance(self.form, GrowingTable):
            self.form.finish()
        sys.stdout.flush()


def save_json(path: str, document: dict[str, Any]) -> None:
    text = json.dumps({"version": JSON_VERSION, **document}, indent=2) + "\n"
    if path == "-":
        sys.stdout.write(text)
    else:
        Path(path).write_text(text)


def save_events(path: str, logs: list[Path | None], workloads: list[str]) -> None:
    """`workloads` names that of each log, which goes in its header if there are several."""
    from urllib.parse import quote

    sys.stdout.flush()
    with open(os.dup(1) if path == "-" else path, "wb") as whole:
        for index, log in enumerate(logs):
            if not log:
                continue
            with open(log, "rb") as part:
                if len(set(workloads)) > 1:
                    name = quote(os.fsencode(workloads[index])).encode()
                    whole.write(part.readline().rstrip() + b" workload=" + name + b"\n")
                shutil.copyfileobj(part, whole)


def save_report(options: Options, results: list[Result], event_logs: EventLogs) -> None:
    from . import report

    wanted = report.runs_to_log(results)
    chosen = [result for result in results if report.run_of(result) in wanted]
    logs = [(log, report.run_of(result).workload)
            for log, result in zip(event_logs(chosen), chosen) if log]
    report.write_report(Path(options.report), options.words, results, [log for log, _ in logs],
                        event_workloads=[name for _, name in logs])
    note(f"the report is {os.path.abspath(options.report)}")


def present(options: Options, results: list[Result], event_logs: EventLogs,
            find_optimum: Callable[[list[int]], list[Result]] | None = None) -> None:
    """Prints results that are all ready, and saves them."""
    rows = Rows(options, len({result["frames"] for result in results}) > 1, spare_width=0)
    rows.add(results)
    rows.finish()
    save(options, results, event_logs, find_optimum)


def save(options: Options, results: list[Result], event_logs: EventLogs,
         find_optimum: Callable[[list[int]], list[Result]] | None = None) -> None:
    """
    Writes the files that were asked for. `find_optimum` gives a result for each size, so that a
    report shows the optimum even if it was not among the policies.
    """
    if options.json:
        body = dict(results[0]) if options.command == "run" else {"results": results}
        save_json(options.json, {"command": options.words, **body})
    if options.events:
        from .report import run_of
        save_events(options.events, event_logs(results), [run_of(row).workload for row in results])
    if options.report:
        if find_optimum and all(result["policy"] != "opt" for result in results):
            sizes = list(dict.fromkeys(result["frames"] for result in results))
            results = sorted(results + find_optimum(sizes),
                             key=lambda result: sizes.index(result["frames"]))
        save_report(options, results, event_logs)
