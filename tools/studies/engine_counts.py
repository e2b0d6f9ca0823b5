"""make engine-counts: one-pass against live, for every job and workload under every policy."""

import os
import sys
from functools import partial

from driver import simulator
from driver.compare.progress import run_all
from driver.guest.workload import BUNDLED
from driver.jobs import JOBS
from driver.results.result import Result, counts

from .command import one_pass, results_of

SIZES = "50%,75%,99%"
MOST_FAULTS = 200_000  # a row with more takes the live kernel too long, and is left out


def differences(words: list[str], rows: list[Result]) -> list[str]:
    """
    Runs these rows of one program live, with a command for each size. opt's recording depends on
    all of the sizes, so its rows go together.
    """
    found = []
    groups = [(row["policy"] != "opt") * row["frames"] for row in rows]
    for group in dict.fromkeys(groups):
        own = [row for row, its_group in zip(rows, groups) if its_group == group]
        live = results_of(["compare", "--engine", "live", "--timeout", "3600", "--policy",
                           ",".join(row["policy"] for row in own), "--frames",
                           ",".join(str(row["frames"]) for row in own), *words])
        found += [f"{row['workload']} under {row['policy']} in {row['frames']} frames: "
                  f"{name} is {counts(row).get(name)} in one pass, and {count} live"
                  for row, other in zip(own, live, strict=True)
                  for name, count in counts(other).items()
                  if name != "ptes_scanned" and counts(row).get(name) != count]
    return found


def main() -> int:
    limit = "".join(sys.argv[1:]) or str(MOST_FAULTS)
    programs = [*(["--", *line.split()] for line in BUNDLED), *(["--job", name] for name in JOBS)]
    passes = run_all([partial(one_pass, "all", SIZES, "--max-faults", limit, *words)
                      for words in programs], os.cpu_count() or 1)
    most, status = len(simulator.policies_of("all", None)) * len(SIZES.split(",")), 0
    for words, rows in zip(programs, passes):
        found = differences(words, rows)
        print(f"{' '.join(words[1:])}: {len(rows)} of {most} rows have at most {limit} faults; "
              f"{len(found)} of their counters differ", *found, sep="\n", flush=True)
        status |= bool(found)
    return status
