"""One picture for a whole sweep, with a panel for each workload."""

from math import ceil, sqrt
from pathlib import Path

from ...failure import Failure
from ...saving import files
from ..result import Result
from . import curves, gnuplot
from .gnuplot import Plot, shortened
from .results import change_against_lru, distinct, fault_counts

MAX_PANELS = 64


def picture(results: list[Result], form: str, shows_changes: bool = False) -> bytes:
    """Faults against frames; or their change against LRU, as in the paper's Figure 3."""
    faults = fault_counts(results)
    workloads = distinct(run.workload for run in faults)
    if not 0 < len(workloads) <= MAX_PANELS:
        raise Failure(f"a chart shows from 1 to {MAX_PANELS} workloads, not {len(workloads)}")
    styles = curves.styles_for(distinct(run.policy for run in faults))
    across = ceil(sqrt(len(workloads)))
    down = ceil(len(workloads) / across)
    height = gnuplot.HEIGHT + max(curves.key_height(styles), 20 * (len(styles) // 2))
    plot = Plot(across * gnuplot.WIDTH, down * height, form=form)
    plot.add(f"set multiplot layout {down},{across}")
    for workload in workloads:
        own = {run: count for run, count in faults.items() if run.workload == workload}
        size = "" if curves.has_sizes(own) else f", {next(iter(own)).frames} frames"
        plot.add(gnuplot.FRESH_AXES, gnuplot.STYLE,
                 f"set title {plot.text(shortened(workload, 40) + size)}")
        if shows_changes:
            changes = {run: change_against_lru(own, run) or 0 for run in own}
            curves.draw_changes(plot, changes, styles)
        else:
            curves.draw_faults(plot, own, styles)
    plot.add("unset multiplot")
    return plot.draw("faults against frames").svg.encode() if form == "svg" else plot.run()


def save(path: str | Path, results: list[Result], shows_changes: bool = False) -> None:
    data = picture(results, str(path)[-3:].lower(), shows_changes)
    with files.replacing(path) as file:
        file.write(data)
