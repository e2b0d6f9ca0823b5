"""LRU-WAR over time: its working area W, and the states in which it chose its victims."""

from collections import Counter
from itertools import groupby
from typing import Iterator, Sequence

from . import gnuplot
from .axes import Axes
from .gnuplot import Chart, Plot, run_title
from .history import History, WarHistory

STATE_COLOURS = {
    "lru-tendency": gnuplot.BLUE,
    "sequential-tendency": "#f0e442",
    "sequential-operation": gnuplot.VERMILLION,
}
HEIGHT = 340

Column = tuple[int, Sequence[float]]


def by_column(war: WarHistory, columns: list[int]) -> Iterator[tuple[int, slice]]:
    """Each column of time that has evictions, and which those are."""
    start = 0
    for column, members in groupby(columns[miss] for miss in war.misses):
        end = start + sum(1 for _ in members)
        yield column, slice(start, end)
        start = end


def staircase(plot: Plot, history: History, axes: Axes, columns: list[Column]) -> str:
    """Sets the time axis, and makes a table in which a column's values last until the next's."""
    unit = axes.set_time_axis(plot)
    ends = [column for column, _ in columns[1:]] + [axes.last_column(history) + 1]
    return plot.table((axes.column_edge(edge) / unit, *values)
                      for (start, values), end in zip(columns, ends) for edge in (start, end))


def draw_working_area(plot: Plot, history: History, axes: Axes, war: WarHistory) -> None:
    columns: list[Column] = [
        (column, (min(war.working_areas[part]), max(war.working_areas[part]),
                  war.sequential_regions[part.stop - 1]))
        for column, part in by_column(war, axes.columns_of(history))]
    table = staircase(plot, history, axes, columns)
    limit = max(war.sequential_regions)
    top = max(limit, max(war.working_areas), 1)

    if top > 8 * max(limit, 10):
        plot.add("set logscale y", f"set yrange [1:{top * 1.5}]",
                 "set ylabel 'queue position (logarithmic)'")
    else:
        plot.add(f"set yrange [0:{top * 1.15}]", "set ylabel 'queue position'")
    plot.add("set grid ytics linestyle 100",
             f"plot {table} using 1:2:3 with filledcurves fillstyle solid 0.3 noborder "
             f"linecolor rgb '{gnuplot.VERMILLION}' notitle, "
             f"{table} using 1:3 with lines linewidth 1.5 linecolor rgb '{gnuplot.VERMILLION}' "
             "title 'working area W', "
             f"{table} using 1:4 with lines dashtype 2 linewidth 1.5 linecolor rgb 'black' "
             "title 'sequential region L'")


def draw_states(plot: Plot, history: History, axes: Axes, war: WarHistory) -> None:
    columns: list[Column] = []
    for column, part in by_column(war, axes.columns_of(history)):
        counts, levels = Counter(war.states[part]), [0.0]
        for state in STATE_COLOURS:
            levels.append(levels[-1] + 100 * counts[state] / (part.stop - part.start))
        columns.append((column, levels))
    table = staircase(plot, history, axes, columns)

    # Each state is painted from the floor up and the lower ones over it, which leaves no seams.
    layers = [f"{table} using 1:{index + 3} with filledcurves y=0 fillstyle solid noborder "
              f"linecolor rgb '{colour}' title '{state.replace('-', ' ').replace('lru', 'LRU')}'"
              for index, (state, colour) in enumerate(STATE_COLOURS.items())]
    plot.add("set yrange [0:100]", "set ytics 25", "set ylabel 'share of evictions (%)'",
             "set key samplen 1 width -5 font ',12'", "plot " + ", ".join(reversed(layers)))


def busiest_instance(history: History) -> int:
    return max(history.wars, key=lambda number: len(history.wars[number].misses))


def draw_war_charts(history: History, axes: Axes) -> list[Chart]:
    """For a run of LRU-WAR that has evictions."""
    section, war, charts = history.section, history.wars[busiest_instance(history)], []
    for subject, draw in (("working area", draw_working_area), ("state", draw_states)):
        plot = Plot(height=HEIGHT, title=run_title(section.policy, section.frames, subject))
        draw(plot, history, axes, war)
        charts.append(plot.draw(f"{section.workload}: {subject} of {section.policy} over time "
                                f"in {section.frames} frames"))
    return charts
