"""Charts of runs in which faults wait: the thrashing curve, and each process over time."""

from itertools import cycle
from typing import Callable, Literal

from ..result import Result, Sample
from . import gnuplot, markup
from .gnuplot import Chart, Plot, run_title, shortened
from .results import PLUS, distinct, evenly, run_of

Curves = dict[str, list[Result]]  # for each line's name, runs with different numbers of copies

COLOURS = (gnuplot.BLUE, gnuplot.VERMILLION, gnuplot.GREEN, gnuplot.PURPLE, gnuplot.ORANGE,
           gnuplot.SKY, gnuplot.GREY)
MARKS = (5, 7, 9, 13, 11, 4)
STATES: dict[Literal["busy_us", "disk_wait_us", "suspended_us"], tuple[str, str]] = {
    "busy_us": ("running", gnuplot.GREEN),
    "disk_wait_us": ("waiting for the disk", gnuplot.VERMILLION),
    "suspended_us": ("suspended", gnuplot.GREY)}
MAX_PROCESSES = 24
MAX_RUNS = 4  # of one workload
COLUMNS = 100


def utilisation(result: Result) -> float:
    """The share of the time in which the CPU had work, in per cent."""
    return 100 * result["busy_us"] / max(1, result["elapsed_us"])


def throughput(result: Result) -> float:
    """Copies finished in a second."""
    return 1e6 * result.get("copies", 1) / max(1, result["elapsed_us"])


def add_curves(plot: Plot, curves: Curves, value: Callable[[Result], float], label: str) -> None:
    plot.add("set xlabel 'processes'", f"set ylabel {plot.text(label)}", "set yrange [0:*]",
             "set grid ytics linestyle 100", "set offsets 0, 0, graph 0.03, 0")
    lines = []
    for number, ((name, runs), colour, mark) in enumerate(
            zip(curves.items(), cycle(COLOURS), cycle(MARKS))):
        table = plot.table(sorted((run["copies"], value(run)) for run in runs))
        # Each line is thinner than the last, so that lines which coincide can all be seen.
        lines.append(f"{table} with linespoints linecolor rgb '{colour}' pointtype {mark} "
                     f"pointsize 0.7 linewidth {max(1.25, 5 - 1.25 * number)} "
                     f"title {plot.text(shortened(name, 54 if PLUS in name else 30))}")
    plot.add("plot " + ", ".join(lines))


MEASURES = [(utilisation, "CPU utilisation (%)"), (throughput, "throughput (jobs a second)")]


def thrashing_charts(results: list[Result]) -> list[Chart]:
    """None unless several numbers of copies were timed."""
    timed = [result for result in results if "copies" in result and "elapsed_us" in result]
    if len({result["copies"] for result in timed}) < 2:
        return []
    curves: Curves = {}
    for result in timed:
        run = run_of(result)
        curves.setdefault(f"{run.policy}, {run.frames} frames", []).append(result)
    charts = []
    for value, label in MEASURES:
        plot = Plot()
        add_curves(plot, curves, value, label)
        charts.append(plot.draw(f"{label} against the number of processes"))
    return charts


def thinned_samples(result: Result) -> dict[int, list[Sample]]:
    """For each process, at most one sample in each of the chart's columns."""
    columns: dict[int, dict[int, Sample]] = {}
    for sample in result["timeline"]:
        column = sample["sample_us"] * COLUMNS // max(1, result["elapsed_us"])
        columns.setdefault(sample["pid"], {})[column] = sample
    return {pid: list(columns[pid].values()) for pid in sorted(columns)[:MAX_PROCESSES]}


def start_timeline(result: Result, subject: str) -> Plot:
    run = run_of(result)
    plot = Plot(title=run_title(run.policy, run.frames, subject))
    plot.add("set xlabel 'time (ms)'", f"set xrange [0:{max(1, result['elapsed_us']) / 1000}]")
    return plot


def draw_frames(result: Result, samples: dict[int, list[Sample]]) -> Chart:
    """One band for each process, stacked, so that the top edge is the memory in use."""
    held = {(pid, sample["sample_us"]): sample["frames"]
            for pid, own in samples.items() for sample in own}
    times = sorted({time for _, time in held})
    plot = start_timeline(result, "frames")
    plot.add("set ylabel 'frames mapped, a band for each process'", "set yrange [0:1<*]",
             "unset key")
    below, bands = [0] * len(times), []
    for (pid, own), colour in zip(samples.items(), cycle(COLOURS)):
        above, frames = [], 0
        for time, base in zip(times, below):
            frames = held.get((pid, time), frames if time <= own[-1]["sample_us"] else 0)
            above.append(base + frames)
        table = plot.table((time / 1000, low, high) for time, low, high in zip(times, below, above))
        bands.append(f"{table} with filledcurves linecolor rgb '{colour}' fillstyle solid 0.8")
        below = above
    plot.add("plot " + ", ".join(bands))
    return plot.draw("The frames of each process against time")


def draw_states(result: Result, samples: dict[int, list[Sample]]) -> Chart:
    """One row for each process. A colour's height is its share of that stretch of time."""
    boxes: dict[str, list[tuple[float, ...]]] = {key: [(0, 0, 0, 0)] for key in STATES}
    for row, own in enumerate(samples.values()):
        for before, after in zip(own, own[1:]):
            start, end, low = before["sample_us"], after["sample_us"], row - 0.4
            for key in STATES:
                high = min(low + 0.8 * (after[key] - before[key]) / max(1, end - start), row + 0.4)
                if high > low:
                    boxes[key].append((start / 1000, end / 1000, low, high))
                low = high
    plot = start_timeline(result, "waits")
    names = ", ".join(f"'{pid}' {row}" for row, pid in enumerate(samples))
    plot.add("set ylabel 'process (pid)'", f"set ytics scale 0 ({names})",
             f"set yrange [{len(samples) - 0.5}:-0.5]")
    plot.add("plot " + ", ".join(
        f"{plot.table(boxes[key])} using 1:3:1:2:3:4 with boxxyerror linecolor rgb '{colour}' "
        f"fillstyle solid noborder title '{name}'" for key, (name, colour) in STATES.items()))
    return plot.draw("What each process was doing, against time")


def describe_timelines(results: list[Result]) -> str:
    """For the runs of one workload. It is empty if none has a timeline."""
    timed = [result for result in results if result.get("timeline")]
    text = ""
    for result in evenly(timed, MAX_RUNS):
        samples = thinned_samples(result)
        text += markup.figures([draw_frames(result, samples), draw_states(result, samples)])
        if len(distinct(sample["pid"] for sample in result["timeline"])) > MAX_PROCESSES:
            text += markup.thinned(f"the first {MAX_PROCESSES} processes are shown.")
    if len(timed) > MAX_RUNS:
        text += markup.thinned(f"{MAX_RUNS} of the {len(timed):,} runs are shown.")
    return text
