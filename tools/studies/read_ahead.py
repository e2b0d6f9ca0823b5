"""make read-ahead: the waiting that reading ahead saves, and whether LRU-WAR still pays with it."""

import argparse
import os
from itertools import product
from statistics import mean
from typing import NamedTuple

from driver import home
from driver.compare.progress import run_all
from driver.failure import Failure
from driver.jobs import JOBS, launch
from driver.results.result import Result, counts
from driver.saving import files

from .command import frames_filled, run
from .tables import publish

RESULTS = home.BUILD / "read-ahead.csv"
REQUEST_US, PAGE_US = 100, 10
DISK = ["--disk-latency", str(REQUEST_US), "--disk-page-time", str(PAGE_US)]
PERCENTAGES = (25, 50, 75)  # of the pages that a job fills
LOOPS, LOOP_FRAMES = ("loop 1536 20", "hotloop 1536 20 20"), 1024
COUNTERS = ("faults", "swap_ins", "file_reads", "writebacks", "pages_ahead", "pages_ahead_used",
            "pages_cleaned", "disk_requests")


class Setting(NamedTuple):
    read_ahead: str
    page_out: str = ""

    def words(self) -> list[str]:
        return ["--read-ahead", self.read_ahead,
                *(["--page-out", self.page_out] if self.page_out else [])]

    def title(self) -> str:
        return f"`{self.read_ahead}`" + (f", `--page-out {self.page_out}`" if self.page_out else "")


NONE, AUTO, CLEANING = Setting("none"), Setting("auto"), Setting("auto", "8:32")
MODULES = (Setting("fixed"), Setting("sequential"), AUTO, CLEANING)  # each against NONE, under lru
CONTESTS = (NONE, AUTO, CLEANING)  # with each, lru-war against lru


class Case(NamedTuple):
    """A program in a memory of one size."""

    program: str
    frames: int

    def operands(self) -> list[str]:
        return ["--job", self.program] if self.program in JOBS else ["--", *self.program.split()]


class Trial(NamedTuple):
    case: Case
    policy: str
    setting: Setting

    def measure(self) -> Result:
        return run("--timeout", "3600", "--policy", self.policy, "--frames", str(self.case.frames),
                   *DISK, *self.setting.words(), *self.case.operands())


Results = dict[Trial, Result]


def pages_read(result: Result) -> int:
    return sum(counts(result)[name] for name in ("swap_ins", "file_reads", "pages_ahead"))


def pages_written(result: Result) -> int:
    return counts(result)["writebacks"] + counts(result)["pages_cleaned"]


def waiting(result: Result) -> int:
    return result["elapsed_us"] - result["busy_us"]


def change(results: Results, trial: Trial, against: Setting) -> float:
    """In waiting, as a percentage of that of lru in the same case."""
    return 100 * (waiting(results[trial]) / waiting(results[Trial(trial.case, "lru", against)]) - 1)


def percent(value: float) -> str:
    return f"{value:+.1f}%"


def modules_table(results: Results, jobs: dict[str, list[Case]]) -> list[list[str]]:
    def changes(cases: list[Case]) -> list[list[float]]:
        return [[change(results, Trial(case, "lru", setting), NONE) for case in cases]
                for setting in MODULES]

    overall = changes([case for cases in jobs.values() for case in cases])
    return [["job", *(setting.title() for setting in MODULES)],
            *([f"`{job}`", *(percent(mean(column)) for column in changes(cases))]
              for job, cases in jobs.items()),
            ["mean", *(percent(mean(column)) for column in overall)],
            ["worst run", *(percent(max(column)) for column in overall)]]


def contests_table(results: Results, rows: dict[str, list[Case]]) -> list[list[str]]:
    return [["program", *(setting.title() for setting in CONTESTS)],
            *([name, *(percent(mean(change(results, Trial(case, "lru-war", setting), setting)
                                    for case in cases)) for setting in CONTESTS)]
              for name, cases in rows.items())]


def bandwidth(result: Result) -> float:
    """The percentage of the run in which the disk was moving pages, and not starting a request."""
    return 100 * (pages_read(result) + pages_written(result)) * PAGE_US / result["elapsed_us"]


def save(results: Results) -> None:
    rows: list[list[object]] = [
        ["workload", "frames", "policy", *Setting._fields, "elapsed_us", "busy_us", *COUNTERS],
        *([*trial.case, trial.policy, *trial.setting, result["elapsed_us"], result["busy_us"],
           *(counts(result)[name] for name in COUNTERS)] for trial, result in results.items())]
    files.save(RESULTS, "".join(",".join(map(str, row)) + "\n" for row in rows))


def chosen_jobs() -> list[str]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--job", default=",".join(JOBS))
    names: list[str] = parser.parse_args().job.split(",")
    if not set(names) <= set(JOBS):
        raise Failure(f"JOBS is a list of these, with commas: {', '.join(JOBS)}")
    return names


def cases_of(job: str) -> list[Case]:
    launch.root_of(job)  # fetches it where the user can see that
    pages = frames_filled(["--job", job])
    return [Case(job, pages * percentage // 100) for percentage in PERCENTAGES]


def main() -> None:
    jobs = {job: cases_of(job) for job in chosen_jobs()}
    real = [case for cases in jobs.values() for case in cases]
    loops = [Case(loop, LOOP_FRAMES) for loop in LOOPS]
    wanted = [*product(real, ["lru"], MODULES),
              *product(real + loops, ["lru", "lru-war"], CONTESTS)]
    trials = sorted({Trial(*each) for each in wanted})
    results = dict(zip(trials, run_all([trial.measure for trial in trials], os.cpu_count() or 1)))
    save(results)

    publish("waiting on real programs", modules_table(results, jobs),
            caption="The change in waiting against no read-ahead, under `lru`. A job's row is the "
                    f"mean at {', '.join(f'{each}%' for each in PERCENTAGES)} of its pages. A "
                    f"request takes {REQUEST_US} µs, and {PAGE_US} µs more for each page.")
    share = bandwidth(results[Trial(loops[0], "lru", CLEANING)])
    publish("LRU-WAR with read-ahead",
            contests_table(results, {**{f"`{loop.program}`": [loop] for loop in loops},
                                     "mean of the jobs": real}),
            caption="The change in waiting from `lru` to `lru-war`, when both read ahead alike. "
                    f"The loops have {LOOP_FRAMES:,} frames. Under `lru` with the last setting, "
                    f"`{LOOPS[0]}` uses {share:.1f}% of the disk's bandwidth.")
    print(f"Each run is in {RESULTS}")
