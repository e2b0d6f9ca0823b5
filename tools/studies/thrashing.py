"""make thrashing: utilisation and throughput against the number of processes."""

import argparse
import shlex
from pathlib import Path
from typing import Iterable

from driver import home
from driver.failure import Failure
from driver.results.layout import columns
from driver.results.report import gnuplot, load
from driver.results.result import Result
from driver.saving import files

from .command import frames_filled, results_of
from .tables import is_for_manual, pictures, publish

# A program that computes as well as touches pages, and runs for many turns.
PROGRAM = ["matmul", "320", "32"]
COPIES_THAT_FIT = 4
COPIES = f"1:{3 * COPIES_THAT_FIT}"
LATENCY = 1000
# One that runs for so long that load control must suspend it. It is too slow to run without.
LONG_PROGRAM = ["hotloop", "120", "20000", "8"]
PICTURE = "thrashing.svg"

LINES = {
    "global lru": ["--policy", "lru"],
    "partitioned lru-war": ["--policy", "lru-war", "--scope", "partitioned"],
    "lru, working-set": ["--policy", "lru", "--load-control", "working-set"],
    "lru, pff": ["--policy", "lru", "--load-control", "pff"],
}


def measure(program: list[str], frames: int, latency: int, copies: str,
            names: Iterable[str] = LINES) -> load.Curves:
    words = ["--frames", str(frames), "--disk-latency", str(latency), "--copies", copies]
    return {name: results_of(["compare", *LINES[name], *words, "--", *program]) for name in names}


def table(curves: load.Curves) -> str:
    def cell(run: Result) -> str:
        return f"{load.utilisation(run):.0f}%  {load.throughput(run):6.2f}/s"

    rows = [[str(runs[0]["copies"]), *map(cell, runs)] for runs in zip(*curves.values())]
    return columns([["processes", *curves], *rows])


def summary(curves: load.Curves, frames: int, latency: int) -> list[list[str]]:
    """How each line does under the heaviest load."""
    rows = [["kernel", "utilisation, of its peak", "throughput, of its peak", "longest suspension",
             "suspensions"]]
    for name, runs in curves.items():
        longest = max(process["longest_suspension_us"]
                      for run in runs for process in run["processes"])
        rows.append([name, *(f"{100 * value(runs[-1]) / max(map(value, runs)):.1f}%"
                             for value, _ in load.MEASURES),
                     f"{longest / (frames * latency):.1f} reloads",
                     str(sum(process["suspensions"] for process in runs[-1]["processes"]))])
    return rows


def picture(curves: load.Curves) -> str:
    plot = gnuplot.Plot(width=2 * gnuplot.WIDTH)
    plot.add("set multiplot layout 1,2")
    for value, label in load.MEASURES:
        load.add_curves(plot, curves, value, label)
    plot.add("unset multiplot")
    return plot.draw("Utilisation and throughput against the number of processes").svg


def caption(curves: load.Curves, program: list[str], frames: int, latency: int) -> str:
    most = next(iter(curves.values()))[-1]["copies"]
    return (f"This is {most} copies of `{shlex.join(program)}` in {frames} frames, which hold "
            f"{COPIES_THAT_FIT}. A page takes {latency} µs.")


def publish_long_jobs() -> None:
    frames = COPIES_THAT_FIT * frames_filled(["--", *LONG_PROGRAM])
    curves = measure(LONG_PROGRAM, frames, LATENCY, f"1,{COPIES_THAT_FIT},{3 * COPIES_THAT_FIT}",
                     [name for name, words in LINES.items() if "--load-control" in words])
    publish("thrashing, long jobs", summary(curves, frames, LATENCY),
            caption=caption(curves, LONG_PROGRAM, frames, LATENCY))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=home.BUILD / PICTURE)
    parser.add_argument("--latency", type=int, default=LATENCY)
    parser.add_argument("--copies", default=COPIES)
    parser.add_argument("program", nargs="*", default=PROGRAM)
    options = parser.parse_intermixed_args()
    if options.picture.resolve() == home.ROOT / "docs" / PICTURE:
        raise Failure("the manual's picture is that of the whole study; DOCS=1 draws it")

    frames = COPIES_THAT_FIT * frames_filled(["--", *options.program])
    curves = measure(options.program, frames, options.latency, options.copies)
    files.save(options.picture, drawn := picture(curves))
    if is_for_manual():
        pictures[PICTURE] = drawn
    print(f"CPU utilisation, and jobs finished in a second\n{table(curves)}\n")
    publish("thrashing", summary(curves, frames, options.latency),
            caption=caption(curves, options.program, frames, options.latency))
    if (options.program, options.latency, options.copies) == (PROGRAM, LATENCY, COPIES):
        publish_long_jobs()
    print(f"The picture is {options.picture}")
