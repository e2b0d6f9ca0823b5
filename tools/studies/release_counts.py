"""make release-counts: every count that is not the same today as in the last release."""

from pathlib import Path
from typing import NamedTuple

from driver import home
from driver.releases import LAST, built
from driver.results.layout import columns
from driver.results.result import Result, counts, label, policy_label

from . import busybox
from .command import faultline, results_of

HEADING = ["workload", "policy", "counter", "frames", LAST.commit, "today"]
WIDTHS = [24, 20, 30, 6, 12, 12]


class Difference(NamedTuple):
    run: Result
    counter: str
    then: int
    now: int | None

    def cells(self) -> list[str]:
        return [label(self.run)[:WIDTHS[0]], policy_label(self.run), self.counter,
                str(self.run["frames"]), f"{self.then:,}",
                "none" if self.now is None else f"{self.now:,}"]


def policies_in(release: Path, view: str = "sampled") -> str:
    """The sampled view has the kernel's policies and opt. The exact view has some more."""
    lines = faultline(["policies"], release).decode().splitlines()
    return ",".join(line.split()[0] for line in lines
                    if view == "exact" or line.startswith("opt ") or "simulator only" not in line)


def all_counts(run: Result) -> dict[str, int]:
    """The totals, and then each process's."""
    return counts(run) | {f"pid {process['pid']} {name}": count
                          for process in run.get("processes", [])
                          for name, count in counts(process).items()}


def differences(release: Path, words: list[str]) -> list[Difference]:
    """Gives both the same command, which must print the same runs in the same order."""
    return [Difference(old, name, count, all_counts(new).get(name))
            for old, new in zip(results_of(words, release), results_of(words), strict=True)
            for name, count in all_counts(old).items() if all_counts(new).get(name) != count]


def commands(release: Path, folder: Path) -> list[list[str]]:
    every_policy = ["--policy", policies_in(release)]
    # MRU evicts the code that is running, so two of the workloads outlast the time limit.
    finishing = ",".join(name for name in policies_in(release).split(",") if name != "mru")
    busybox.write_inputs(folder)
    trace = str(folder / "trace")
    faultline(["record", "-o", trace, "--", "mergesort", "100000"], release)
    return [["sim", trace, "--policy", policies_in(release, "exact")],
            ["sim", trace, "--view", "sampled", *every_policy],
            ["replay", trace, "--frames", "64"], ["compare", "--policy", finishing],
            ["compare", "--mix", "all"],
            *(["compare", "--policy", "lru,lru-war,clock,fifo", "--frames",
               str(busybox.half_frames(job, folder)), *busybox.operands(job, folder)]
              for job in busybox.JOBS)]


def main() -> None:
    release = built(LAST)
    with home.scratch() as folder:
        print(columns([HEADING], 3, WIDTHS))
        for words in commands(release, folder):
            for difference in differences(release, words):
                if not difference.counter.startswith("pid "):
                    print(columns([difference.cells()], 3, WIDTHS), flush=True)
