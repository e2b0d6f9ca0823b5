"""make ranking: every policy on real programs, the public traces and the bundled workloads."""

import argparse
import sys

from driver import home, simulator
from driver.guest.workload import BUNDLED
from driver.jobs import JOBS

from . import scoring
from .command import faultline
from .tables import put_in_manual

PUBLIC_TRACES = scoring.SCOREBOARD_TRACES
PROGRAMS = [name for name, job in JOBS.items() if job.package]
SHOWN_BY_TRACE = ("opt", "learned", "adaptive", "lru-war", "s3-fifo", "lirs", "mglru", "clock")


def score_recordings(programs: dict[str, list[str]], policies: str) -> list[scoring.Point]:
    """No kernel has the exact view, so that is simulated on a recording of each whole run."""
    points = []
    for name, words in programs.items():
        with home.scratch() as folder:
            faultline(["record", "-o", str(folder / "whole.fltrace"), "--timeout", "3600", *words])
            points += scoring.score({name: folder / "whole.fltrace"}, policies, "exact")
    return points


def score_own(policies: str, view: str) -> tuple[list[scoring.Point], list[scoring.Point]]:
    """The programs, and the workloads."""
    if view == "sampled":
        return (scoring.score_programs(["--job", ",".join(PROGRAMS)], policies),
                scoring.score_programs([], policies))
    return (score_recordings({name: ["--job", name] for name in PROGRAMS}, policies),
            score_recordings({words[0]: ["--", *words] for words in map(str.split, BUNDLED)},
                             policies))


def tables(sets: dict[str, list[scoring.Point]]) -> str:
    """The ranking, and then some of its policies trace by trace."""
    points = [point._replace(trace=f"{title}: {point.trace}")  # two sets have a loop
              for title, own in sets.items() for point in own]
    shown = [policy for policy in SHOWN_BY_TRACE if any(point.policy == policy for point in points)]
    return "\n\n".join([scoring.table_of_ranks(sets),
                        *([scoring.table_by_trace(points, shown)] if shown else [])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", help="the folder of public traces; if empty, they are left out")
    parser.add_argument("--policy", default="all")
    parser.add_argument("--view", default="sampled", choices=["sampled", "exact"])
    options = parser.parse_args()
    public = options.traces and scoring.find_traces(options.traces, PUBLIC_TRACES)
    policies = ",".join(policy.name for policy in simulator.policies_of(options.policy, None))
    programs, workloads = score_own(policies, options.view)
    traces = {"traces": scoring.score(public, policies, options.view)} if public else {}
    text = tables({"programs": programs, **traces, "workloads": workloads})
    print(f"Change in faults against lru, {options.view} view", text, sep="\n\n")
    for name, table in zip(("ranking", "trace by trace"), text.split("\n\n")):
        put_in_manual(name, table)
    if not public:
        print("ranking: TRACES=DIR adds the public traces; see docs/ranking.md", file=sys.stderr)
