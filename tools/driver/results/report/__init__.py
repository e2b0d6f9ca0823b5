"""Writes results and event logs as one self-contained HTML page; see docs/report.md."""

from pathlib import Path

from ...failure import Failure
from ..result import Result
from .events import read_sections
from .gnuplot import require_gnuplot
from .page import Page
from .results import Run, can_have_log, choose_detailed, fault_counts, run_of

__all__ = ["require_gnuplot", "run_of", "runs_to_log", "write_report"]


def runs_to_log(results: list[Result]) -> list[Run]:
    """The runs whose events a report would show, for a caller that would rather not log all."""
    return choose_detailed(fault_counts(filter(can_have_log, results)))


def write_report(path: Path, command: list[str], results: list[Result], events: list[Path], *,
                 event_workloads: list[str] | None = None) -> None:
    """
    `event_workloads` names the workload of each file in `events`; by default all are of the first
    result's. Raises Failure, and then leaves an earlier file at `path` as it was.
    """
    require_gnuplot()
    if not results:
        raise Failure("there are no results to report")
    workloads = event_workloads or [run_of(results[0]).workload] * len(events)
    sections = [section for file, workload in zip(events, workloads, strict=True)
                for section in read_sections(file, workload)]
    text = Page(results, sections).html(command)
    try:
        path.write_text(text, "utf-8")
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
