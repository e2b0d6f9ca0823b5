"""make paper-live: the paper's Table 3, on real programs in the running kernel."""

import json
import subprocess
import sys
from statistics import mean
from typing import NamedTuple

from driver import home
from driver.jobs import launch
from driver.results.layout import columns
from driver.results.result import Result
from driver.results.table import changes

from .command import FAULTLINE, frames_filled
from .tables import put_in_manual

RESULTS = home.BUILD / "paper-live"
PERCENTAGES = range(10, 100, 10)  # of the frames that a job fills
TIMEOUT = 3600  # in its fewest frames f2c thrashes, which takes long on a busy machine


class Changes(NamedTuple):
    """In faults against LRU, in per cent."""

    best: float
    worst: float
    mean: float

    def cells(self) -> list[str]:
        return [f"{value:+.2f}%" for value in self]


# For each job, the program that it stands for, and that program's row in the paper.
PAPER = {
    "abc": ("Espresso", Changes(-7.94, 0.02, -0.28)),
    "cc1": ("GCC", Changes(-9.66, 0.18, -1.24)),
    "gnuplot": ("Gnuplot", Changes(-66.22, -0.53, -33.38)),
    "4ti2": ("Grobner", Changes(-11.75, 1.02, -3.78)),
    "gs": ("GS", Changes(-5.61, 5.09, 1.34)),
    "hypercube": ("Lindsay", Changes(-17.38, 1.74, -8.60)),
    "f2c": ("P2C", Changes(-0.72, 0.04, -0.14)),
}


def sweep(job: str, filled: int) -> list[Result]:
    """Its rows go to standard error as they come, and stay in RESULTS."""
    sizes = ",".join(str(filled * percentage // 100) for percentage in PERCENTAGES)
    path = RESULTS / f"{job}.json"
    if subprocess.call([*FAULTLINE, "compare", "--job", job, "--policy", "lru,lru-war,opt",
                        "--frames", sizes, "--json", path, "--timeout", str(TIMEOUT)],
                       stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(f"paper-live: the job {job} failed")
    print(file=sys.stderr)
    results: list[Result] = json.loads(path.read_text())["results"]
    return results


def changes_of(policy: str, results: list[Result]) -> Changes:
    found = [change for result, change in zip(results, changes(results))
             if result["policy"] == policy and change is not None]
    if len(found) != len(PERCENTAGES):
        sys.exit(f"paper-live: {policy} has results for only {len(found)} sizes")
    return Changes(min(found), max(found), mean(found))


def overall(rows: list[Changes]) -> Changes:
    """As in the paper, the mean is that of the programs' means."""
    return Changes(min(row.best for row in rows), max(row.worst for row in rows),
                   mean(row.mean for row in rows))


def table(filled: dict[str, int], results: dict[str, list[Result]]) -> str:
    live = {job: changes_of("lru-war", results[job]) for job in results}
    optimum = {job: changes_of("opt", results[job]) for job in results}
    rows = [[job, str(filled[job]), *live[job].cells(), optimum[job].cells()[-1], PAPER[job][0],
             *PAPER[job][1].cells()] for job in results]
    rows.append(["all", "", *overall(list(live.values())).cells(),
                 overall(list(optimum.values())).cells()[-1], "all",
                 *overall([PAPER[job][1] for job in results]).cells()])
    headings = ["job", "pages", *Changes._fields, "opt, mean", "the paper's", *Changes._fields]
    return columns([headings, *rows])


def main() -> None:
    RESULTS.mkdir(exist_ok=True)
    for job in PAPER:
        launch.root_of(job)
    filled = {job: frames_filled(["--job", job]) for job in PAPER}
    results = {job: sweep(job, filled[job]) for job in PAPER}
    text = table(filled, results)
    print(f"LRU-WAR's change in faults against LRU, in {PERCENTAGES[0]}% to {PERCENTAGES[-1]}% of "
          "each job's pages", text, sep="\n")
    put_in_manual("the paper's table, live", f"```text\n{text}\n```")
