"""Shows results and event logs as one self-contained HTML page; see docs/report.md."""

from pathlib import Path

from ...failure import Failure
from ..result import Result
from .events import read_sections
from .gnuplot import require_gnuplot
from .page import Page
from .results import Run, can_have_log, choose_detailed, fault_counts, run_of

__all__ = ["page_of", "require_gnuplot", "run_of", "runs_to_log"]


def runs_to_log(results: list[Result]) -> list[Run]:
    """The runs whose events a report would show, for a caller that would rather not log all."""
    return choose_detailed(fault_counts(filter(can_have_log, results)))


def page_of(command: list[str], results: list[Result], events: list[Path],
            workloads: list[str] | None = None) -> str:
    """`workloads` names that of each file in `events`; by default all are of the first result's."""
    require_gnuplot()
    if not results:
        raise Failure("there are no results to report")
    workloads = workloads or [run_of(results[0]).workload] * len(events)
    sections = [section for file, workload in zip(events, workloads, strict=True)
                for section in read_sections(file, workload)]
    return Page(results, sections).html(command)
