"""make ranking: every policy on real programs, the public traces and the bundled workloads."""

import argparse
import subprocess
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Callable, Iterable

from driver import home
from driver.failure import Failure
from driver.guest.workload import BUNDLED
from driver.jobs import JOBS
from driver.simulator import policy_names

from . import scoring
from .command import faultline
from .tables import put_in_manual, refuse_docs_unless

RECORDINGS = home.BUILD / "recordings"  # they are kept until make clean
LINES = 4_000_000  # that are kept of a recording: two of heading, and then one for each entry
LEAST_FRAMES = 16  # twice a recording's window
SHOWN_BY_TRACE = ("opt", "learned", "adaptive", "lru-war", "s3-fifo", "lirs", "mglru", "clock")


def recorded(trace: Path, words: list[str], finish: Callable[[Path], None] | None = None) -> Path:
    """
    Unlike compare's recordings, these outlast a change to the kernel, as to a policy that is being
    tuned. `finish` may change a new one before it takes its place.
    """
    if not trace.exists():
        scoring.show_progress(f"recording {trace.stem}")
        trace.parent.mkdir(exist_ok=True)
        with home.scratch(trace.parent) as folder:
            fresh = folder / trace.name
            faultline(["record", "-o", str(fresh), "--timeout", "3600", *words])
            if finish:
                finish(fresh)
            fresh.replace(trace)
    return trace


def keep_start(recording: Path) -> None:
    text = recording.with_suffix(".text")
    command = [str(home.SIMULATOR), "convert", "--output=/dev/stdout", str(recording)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdout
        with text.open("wb") as file:
            file.writelines(islice(reader.stdout, LINES))
    if reader.returncode > 0:
        raise Failure(f"cannot read the recording of {recording.stem}")
    scoring.simulator("convert", f"--output={recording}", text)


def record(programs: dict[str, list[str]]) -> dict[str, Path]:
    """A trace serves all policies and sizes; in the kernel, mru thrashes past the timeout."""
    return {name: recorded(RECORDINGS / f"{name}.fltrace", words, keep_start)
            for name, words in programs.items()}


def record_jobs() -> dict[str, Path]:
    return record({name: ["--job", name] for name, job in JOBS.items() if job.package})


def record_workloads(commands: Iterable[str] = BUNDLED) -> dict[str, Path]:
    return record({words[0]: ["--", *words] for words in map(str.split, commands)})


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
    is_usual = (options.policy, options.view) == ("all", "sampled")
    refuse_docs_unless(is_usual and bool(options.traces), "give TRACES, and no POLICY or VIEW")
    public = options.traces and scoring.find_traces(options.traces, scoring.SCOREBOARD_TRACES)
    policies = ",".join(policy_names(options.policy, None))
    score = partial(scoring.score, policies=policies, view=options.view)
    sets = {"programs": score(record_jobs(), least=LEAST_FRAMES)}
    if public:
        sets["traces"] = score(public)
    sets["workloads"] = score(record_workloads(), least=LEAST_FRAMES)
    text = tables(sets)
    print(f"Change in faults against lru, {options.view} view", text, sep="\n\n")
    for name, table in zip(("ranking", "trace by trace"), text.split("\n\n")):
        put_in_manual(name, table)
    if not public:
        print("ranking: TRACES=DIR adds the public traces; see docs/ranking.md", file=sys.stderr)
