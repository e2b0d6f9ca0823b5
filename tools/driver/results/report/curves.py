"""Charts of one workload's counts: faults against frames, and the change against LRU."""

from itertools import cycle
from math import log
from statistics import median
from typing import Iterable, Mapping

from . import gnuplot
from .gnuplot import Chart, Plot, short_series, shortened
from .results import PLUS, Run, change_against_lru, distinct

MAX_MARKED_SIZES = 16
MAX_WIDENING = 3  # steps, for a line under many others
WORST_CHANGE_SHOWN = 100  # per cent

Styles = dict[str, tuple[str, int, int]]

# A colour, a dash and a mark: no two policies differ by colour alone.
FIXED_STYLES = {
    "lru": (gnuplot.BLUE, 1, 5),
    "lru-war": (gnuplot.VERMILLION, 1, 7),
    "opt": (gnuplot.BLACK, 2, 2),
}
OTHER_COLOURS = (gnuplot.GREEN, gnuplot.PURPLE, gnuplot.ORANGE, gnuplot.SKY, gnuplot.GREY)
OTHER_DASHES = (4, 3, 5, 2)
OTHER_MARKS = (9, 13, 11, 4, 6, 8, 12)


def styles_for(policies: list[str]) -> Styles:
    others = zip(cycle(OTHER_COLOURS), cycle(OTHER_DASHES), cycle(OTHER_MARKS))
    return {policy: FIXED_STYLES.get(policy) or next(others) for policy in policies}


def has_sizes(runs: Iterable[Run]) -> bool:
    return len({run.frames for run in runs}) > 1


def curves_of(points: Mapping[Run, float]) -> dict[str, dict[int, float]]:
    curves: dict[str, dict[int, float]] = {}
    for run, value in points.items():
        curves.setdefault(run.policy, {})[run.frames] = value
    return curves


def same_curves(faults: Mapping[Run, int]) -> list[list[str]]:
    """The groups of policies that a chart of lines cannot tell apart."""
    groups: dict[frozenset[tuple[int, float]], list[str]] = {}
    for policy, curve in curves_of(faults).items():
        groups.setdefault(frozenset(curve.items()), []).append(policy)
    return [group for group in groups.values() if len(group) > 1 and has_sizes(faults)]


def layers(curves: dict[str, dict[int, float]]) -> dict[str, int]:
    """
    How many layers of later curves lie on each one. Two curves count as lying on each other if they
    are close at two sizes in a row.
    """
    values = [value for curve in curves.values() for value in curve.values()]
    closeness = (max(values) - min(values)) / 100

    def coincide(one: dict[int, float], other: dict[int, float]) -> bool:
        close = [abs(one[size] - other[size]) <= closeness for size in sorted(one.keys() & other)]
        return any(map(all, zip(close, close[1:])))

    depths: dict[str, int] = {}
    for policy in reversed(curves):
        depths[policy] = max((depth + 1 for above, depth in depths.items()
                              if coincide(curves[policy], curves[above])), default=0)
    return depths


def draw_lines(plot: Plot, points: Mapping[Run, float], styles: Styles, unit: int,
               is_logarithmic: bool = False) -> None:
    sizes = sorted({run.frames for run in points})
    margin = (sizes[-1] - sizes[0]) / 40
    plot.add("set xlabel 'memory (frames)'", "set grid ytics linestyle 100",
             f"set xrange [{sizes[0] - margin}:{sizes[-1] + margin}]")
    if sizes[-1] - sizes[0] < 10:
        plot.add("set xtics 1")
    elif len(sizes) <= 6 and min(b - a for a, b in zip(sizes, sizes[1:])) > 4 * margin:
        plot.add(f"set xtics ({', '.join(map(str, sizes))})")

    # A line that others cover is drawn wider, with larger marks, so that it shows round them.
    curves = dict(sorted(curves_of(points).items(), key=lambda item: item[0] in FIXED_STYLES))
    depths = layers({name: {size: log(value) if is_logarithmic else value
                            for size, value in curve.items()} for name, curve in curves.items()})
    step = min(1, MAX_WIDENING / max(1, *depths.values()))
    lines = []
    for policy, curve in curves.items():
        colour, dash, mark = styles[policy]
        wider = depths[policy] * step
        table = plot.table(sorted((size, value / unit) for size, value in curve.items()))
        lines.append(f"{table} with linespoints linecolor rgb '{colour}' dashtype {dash} "
                     f"linewidth {2 + 3 * wider:.2f} pointtype {mark} "
                     f"pointsize {0.7 + 0.3 * wider:.2f} "
                     f"pointinterval {1 + len(sizes) // MAX_MARKED_SIZES} "
                     f"title {plot.text(short_series(policy))}")
    plot.add("plot " + ", ".join(lines))


def draw_bars(plot: Plot, points: Mapping[Run, float], styles: Styles,
              unit: int, label: str) -> None:
    """One size makes no curve, so each policy gets a bar, with its value in the format `label`."""
    low, high = min(0, *points.values()) / unit, max(0, *points.values()) / unit
    margin = (high - low) / 4 or 1
    names = [f"{plot.text(short_series(run.policy))} {row}" for row, run in enumerate(points)]
    plot.add("unset key", "set grid xtics linestyle 100", f"set ytics scale 0 ({', '.join(names)})",
             f"set yrange [{len(points) - 0.4}:-0.6]", "set ylabel 'policy'",
             f"set xrange [{low - margin if low else 0}:{high + margin}]")
    for row, (run, value) in enumerate(points.items()):
        side = "right offset -0.5,0" if value < 0 else "left offset 0.5,0"
        plot.add(f"set label {plot.text(label.format(value))} at {value / unit},{row} {side} front")
    table = plot.table((row, value / unit, int(styles[run.policy][0][1:], 16))
                       for row, (run, value) in enumerate(points.items()))
    plot.add(f"plot {table} using ($2/2):1:(abs($2)/2):(0.3):3 with boxxyerror "
             "linecolor rgb variable fillstyle solid noborder")


def needs_logarithm(counts: list[int]) -> bool:
    """Whether a linear axis would press most of the curves flat against zero."""
    most, least = max(counts), min(counts)
    return least > 0 and most > (20 if most > 5 * median(counts) else 100) * least


def draw_faults(plot: Plot, faults: dict[Run, int], styles: Styles,
                counted: str = "page faults") -> None:
    most = max(faults.values())
    if not has_sizes(faults):
        draw_bars(plot, faults, styles, plot.count_axis("x", counted, most), "{:,}")
    elif needs_logarithm(list(faults.values())):
        plot.add("set logscale y", "set format y '%.0s%c'", "unset mytics",
                 f"set ylabel '{counted} (logarithmic scale)'")
        draw_lines(plot, faults, styles, 1, is_logarithmic=True)
    else:
        plot.add(f"set yrange [0:{'*' if most else 1}]", "set offsets 0, 0, graph 0.02, 0")
        draw_lines(plot, faults, styles, plot.count_axis("y", counted, most))


def draw_changes(plot: Plot, changes: dict[Run, float], styles: Styles) -> None:
    if not has_sizes(changes):
        plot.add("set xlabel 'change in faults against LRU (%)'")
        draw_bars(plot, changes, styles, 1, "{:+.1f}%")
        return

    # One hopeless policy, such as MRU on most programs, must not flatten all the other curves.
    others = [change for run, change in changes.items() if not run.is_lru]
    if max(others) > 2 * WORST_CHANGE_SHOWN > 2 * median(others):
        plot.add(f"set ylabel 'change in faults (%), cut off at +{WORST_CHANGE_SHOWN}'",
                 f"set yrange [*<-1:{WORST_CHANGE_SHOWN}]", "set clip two")
    else:
        plot.add("set ylabel 'change in faults (%)'", "set yrange [*<-1:1<*]")
    draw_lines(plot, changes, styles, 1)


def key_height(styles: Styles) -> int:
    """A name with a read-ahead module is too long to share its line of the key."""
    return 20 * (len(styles) if any(PLUS in name for name in styles) else len(styles) // 4)


def draw_curves(faults: dict[Run, int], arrivals: dict[Run, int]) -> list[Chart]:
    """Both are of one workload. A single run gets no chart."""
    if len(faults) < 2:
        return []
    first = next(iter(faults))
    styles = styles_for(distinct(run.policy for run in faults))
    subject, height = shortened(first.workload, 26), gnuplot.HEIGHT + key_height(styles)
    if not has_sizes(faults):
        subject, height = f"{subject}, {first.frames} frames", 130 + 32 * len(styles)

    plot = Plot(height=height, title=f"{subject}: faults")
    draw_faults(plot, faults, styles)
    charts = [plot.draw(f"{first.workload}: faults of each policy")]

    changes = {run: change for run in faults
               if (change := change_against_lru(faults, run)) is not None}
    if not all(run.is_lru for run in changes):
        plot = Plot(height=height, title=f"{subject}: against LRU")
        draw_changes(plot, changes, styles)
        charts.append(plot.draw(f"{first.workload}: change in faults against LRU"))
    if arrivals != faults:
        plot = Plot(height=height, title=f"{subject}: pages brought in")
        draw_faults(plot, arrivals, styles, "faults + pages read ahead")
        charts.append(plot.draw(f"{first.workload}: pages brought in by each policy"))
    return charts
