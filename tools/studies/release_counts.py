"""make release-counts: every count that is not the same today as in the last release."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from driver.releases import LAST, NoHistory, built
from driver.results.table import columns, label, policy_label
from driver.simulator import Result

from . import busybox
from .command import FAULTLINE, faultline_json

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


def command_in(release: Path) -> list[str]:
    return [sys.executable, str(release / "tools" / "faultline")]


def policies_in(release: Path) -> str:
    listing = subprocess.check_output([*command_in(release), "policies"], text=True)
    return ",".join(line.split()[0] for line in listing.splitlines())


def counts(run: Result) -> dict[str, int]:
    """The totals, and then each process's."""
    return {**run["counters"], **{f"pid {process['pid']} {name}": count
                                  for process in run.get("processes", [])
                                  for name, count in process["counters"].items()}}


def differences(release: Path, words: list[str]) -> list[Difference]:
    """Gives both the same command, which must print the same runs in the same order."""
    then, now = (faultline_json(words, command)["results"]
                 for command in (command_in(release), FAULTLINE))
    return [Difference(old, name, count, counts(new).get(name))
            for old, new in zip(then, now, strict=True)
            for name, count in counts(old).items() if counts(new).get(name) != count]


def commands(release: Path, folder: Path) -> list[list[str]]:
    every_policy = ["--policy", policies_in(release)]
    busybox.write_inputs(folder)
    trace = str(folder / "trace")
    subprocess.run([*command_in(release), "record", "-o", trace, "--", "mergesort", "100000"],
                   check=True, stdin=subprocess.DEVNULL, capture_output=True)
    return [["sim", trace, *every_policy], ["sim", trace, "--view", "sampled", *every_policy],
            ["replay", trace, "--frames", "64"], ["compare", *every_policy],
            ["compare", "--mix", "all"],
            *(["compare", "--policy", "lru,lru-war,clock,fifo", "--frames",
               str(busybox.half_frames(job, folder)), *busybox.operands(job, folder)]
              for job in busybox.JOBS)]


def main() -> None:
    release = built(LAST)
    with tempfile.TemporaryDirectory() as name:
        print(columns([["workload", "policy", "counter", "frames", LAST.commit, "today"]], 3,
                      WIDTHS))
        for words in commands(release, Path(name)):
            for difference in differences(release, words):
                if not difference.counter.startswith("pid "):
                    print(columns([difference.cells()], 3, WIDTHS), flush=True)


if __name__ == "__main__":
    try:
        main()
    except NoHistory as reason:
        sys.exit(f"release-counts: {reason}")
