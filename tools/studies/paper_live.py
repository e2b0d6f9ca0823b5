"""make paper-live: the paper's Table 3 and Figure 3, on real programs with the kernel's counts."""

import os
from functools import partial
from statistics import mean
from typing import NamedTuple

from driver import home
from driver.compare.progress import run_all
from driver.failure import Failure
from driver.jobs import launch
from driver.results import output
from driver.results.layout import columns
from driver.results.report import chart
from driver.results.result import Result
from driver.results.summary import Line, changes, summarise

from .command import frames_filled, one_pass
from .engine_counts import differences
from .tables import is_for_manual, pictures, publish, put_in_manual

RESULTS = home.BUILD / "paper-live"
FIGURE = "figure-3.svg"
FIRST_SIZE, STEPS = 10, 110  # as in the finest rows of the paper's Table 2
MOST_LIVE_FAULTS = 200_000  # of a point that is checked live

# opt and the other parameters are tried at every fourth size that is above the largest L.
PARAMETERS = {"C": (1, 5, 20), "L": (10, 50, 150)}
COARSE_STEP, COARSE_WINDOW = 4, 32

# For each job, the program that it stands for, and that program's best, worst and mean.
PAPER = {
    "abc": ("Espresso", -7.94, 0.02, -0.28),
    "cc1": ("GCC", -9.66, 0.18, -1.24),
    "gnuplot": ("Gnuplot", -66.22, -0.53, -33.38),
    "4ti2": ("Grobner", -11.75, 1.02, -3.78),
    "gs": ("GS", -5.61, 5.09, 1.34),
    "hypercube": ("Lindsay", -17.38, 1.74, -8.60),
    "f2c": ("P2C", -0.72, 0.04, -0.14),
}


class Outcome(NamedTuple):
    pages: int
    results: list[Result]  # of lru and lru-war
    coarse: dict[str, Line]  # by policy
    checked: int  # rows, live

    def line(self) -> Line:
        return summarise(self.results)[0]


def grid(pages: int) -> range:
    return range(FIRST_SIZE, pages, max(1, (pages - FIRST_SIZE) // STEPS))


def check_live(job: str, results: list[Result]) -> int:
    """At the best and the worst of the points that the kernel can run in some seconds."""
    quick = [(change, row["frames"]) for row, change in zip(results, changes(results))
             if change is not None and row["counters"]["faults"] <= MOST_LIVE_FAULTS]
    rows = [row for row in results if row["frames"] in (min(quick)[1], max(quick)[1])]
    if found := differences(["--job", job], rows):
        raise Failure("\n".join(found))
    return len(rows)


def measure(job: str) -> Outcome:
    sizes = grid(pages := frames_filled(["--job", job]))
    results = one_pass("lru,lru-war", ",".join(map(str, sizes)), "--job", job)
    output.save_json(str(RESULTS / f"{job}.json"), {"results": results})
    choices = ":".join(f"{name}={'/'.join(map(str, own))}" for name, own in PARAMETERS.items())
    few = [size for size in sizes if size > max(PARAMETERS["L"])][::COARSE_STEP]
    coarse = one_pass(f"lru,opt,lru-war:{choices}", ",".join(map(str, few)), "--job", job,
                      "--window", str(COARSE_WINDOW))
    return Outcome(pages, results, {line.policy: line for line in summarise(coarse)},
                   check_live(job, results))


def figures(*values: float) -> list[str]:
    return [f"{value:+.2f}%" for value in values]


def overall(rows: list[tuple[float, float, float]]) -> list[str]:
    """As in the paper, the mean is that of the programs' means."""
    best, worst, means = zip(*rows)
    return figures(min(best), max(worst), mean(means))


def table_3(outcomes: dict[str, Outcome]) -> str:
    lines = {job: outcome.line() for job, outcome in outcomes.items()}
    rows = [[job, str(outcomes[job].pages),
             *figures(line.best, line.worst, line.mean, outcomes[job].coarse["opt"].mean),
             PAPER[job][0], *figures(*PAPER[job][1:]),
             *map(str, (line.best_frames, line.worst_frames, line.sizes))]
            for job, line in lines.items()]
    rows.append(["all", "", *overall([(it.best, it.worst, it.mean) for it in lines.values()]),
                 *figures(mean(outcome.coarse["opt"].mean for outcome in outcomes.values())), "all",
                 *overall([PAPER[job][1:] for job in lines]), "", "",
                 str(sum(line.sizes for line in lines.values()))])
    return columns([["job", "pages", "best", "worst", "mean", "opt, mean", "the paper's", "best",
                     "worst", "mean", "best at", "worst at", "sizes"], *rows])


def parameters(outcomes: dict[str, Outcome]) -> list[list[str]]:
    names = [name for name in next(iter(outcomes.values())).coarse if name != "opt"]
    return [["policy", "best", "worst", "mean"],
            *([f"`{name}`", *overall([((line := outcome.coarse[name]).best, line.worst, line.mean)
                                      for outcome in outcomes.values()])] for name in names)]


def main() -> None:
    RESULTS.mkdir(exist_ok=True)
    for job in PAPER:
        launch.root_of(job)
    outcomes = dict(zip(PAPER, run_all([partial(measure, job) for job in PAPER],
                                       os.cpu_count() or 1)))
    text = table_3(outcomes)
    print(f"LRU-WAR's change in faults against LRU, from {FIRST_SIZE} frames up\n{text}\n")
    put_in_manual("the paper's table, live", f"```text\n{text}\n```")
    publish("C and L", parameters(outcomes))
    chart.save(RESULTS / FIGURE, [row for each in outcomes.values() for row in each.results], True)
    if is_for_manual():
        pictures[FIGURE] = (RESULTS / FIGURE).read_text("utf-8")
    print(f"{sum(each.checked for each in outcomes.values())} rows were run live too, and agree. "
          f"Figure 3 is {RESULTS / FIGURE}")
