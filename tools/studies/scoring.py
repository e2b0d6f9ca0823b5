"""Scores policies on traces: the change in faults against LRU, at ten sizes of memory each."""

import json
import subprocess
import sys
from pathlib import Path
from statistics import fmean
from typing import Iterable, NamedTuple, Sequence

from driver import home
from driver.failure import Failure
from driver.results.layout import markdown
from driver.results.result import Result

PERCENTS = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90)  # of a trace's distinct pages
LEAST_FRAMES = 10

LIRS_TRACES = ("2_pools", "cpp", "cs", "gli", "loop", "multi1", "multi3", "sprite", "zigzag")
SCOREBOARD_TRACES = (*(f"lirs/{name}" for name in LIRS_TRACES), "course/gcc", "course/bzip",
                     "desktop/netscape")


class Point(NamedTuple):
    policy: str
    trace: str
    frames: int
    change: float  # in percent of LRU's faults


def find_traces(folder: str, names: Iterable[str]) -> dict[str, Path]:
    """The files by short name. Whatever follows a name, such as .trace.gz, does not matter."""
    if not folder:
        raise Failure("name the folder of public traces with TRACES=DIR; see docs/ranking.md")
    found = {}
    for name in names:
        paths = [path for end in ("", "[.-]*") for path in sorted(Path(folder).glob(name + end))]
        if not paths:
            raise Failure(f"{folder} has no trace {name}; docs/ranking.md says where it is from")
        found[Path(name).name] = paths[0]
    return found


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(text, file=sys.stderr)


def simulator(*arguments: object) -> list[str]:
    """The lines that the simulator prints."""
    done = subprocess.run([home.SIMULATOR, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2].removeprefix("faultline: ")
        raise Failure(cause or "the simulator failed")
    return done.stdout.splitlines()


def score_trace(name: str, path: Path, policies: str, view: str, percents: Sequence[int],
                least: int) -> list[Point]:
    """A small trace has the least size more than once, and so counts as much as any other."""
    with home.scratch() as folder:
        packed = folder / "trace"  # so that a long trace is parsed only once
        pages = json.loads(simulator("pack", path, "-o", packed)[0])["pages"]
        sizes = [max(least, pages * percent // 100) for percent in percents]
        options = ["--view", view, "--frames", ",".join(map(str, sorted(set(sizes))))]
        lines = simulator("run", packed, "--policy", f"lru,{policies}", *options)
    runs: list[Result] = [json.loads(line) for line in lines]
    faults = {(run["policy"], run["frames"]): run["counters"]["faults"] for run in runs}
    return [Point(policy, name, size, 100 * (faults[policy, size] / faults["lru", size] - 1))
            for policy in dict.fromkeys(policy for policy, _ in faults) for size in sizes]


def score(traces: dict[str, Path], policies: str, view: str, percents: Sequence[int] = PERCENTS,
          least: int = LEAST_FRAMES) -> list[Point]:
    points = []
    for name, path in traces.items():
        show_progress(f"simulating {name}, {view} view")
        points += score_trace(name, path, policies, view, percents, least)
    return points


def mean(points: Iterable[Point]) -> float:
    return fmean(point.change for point in points)


def worst(points: Iterable[Point]) -> Point:
    return max(points, key=lambda point: point.change)


def ranked(points: Iterable[Point]) -> dict[str, list[Point]]:
    """Each policy's points, the policy with the best mean first."""
    by_policy: dict[str, list[Point]] = {}
    for point in points:
        by_policy.setdefault(point.policy, []).append(point)
    return dict(sorted(by_policy.items(), key=lambda item: mean(item[1])))


def percent(change: float) -> str:
    text = f"{change:+,.0f}%" if change >= 1000 else f"{change:+.1f}%"
    return "0.0%" if text in ("+0.0%", "-0.0%") else text


def table_by_trace(points: Sequence[Point], policies: Sequence[str]) -> str:
    """A row for each trace, with these policies' means on it."""
    rows = [["trace", *policies]]
    for trace in dict.fromkeys(point.trace for point in points):
        by_policy = ranked(point for point in points if point.trace == trace)
        rows.append([trace, *(percent(mean(by_policy[policy])) for policy in policies)])
    return markdown(rows)


def table_by_policy(points: Sequence[Point]) -> str:
    """The same turned round, for many policies: a row for each, the best first."""
    traces = list(dict.fromkeys(point.trace for point in points))
    rows = [["policy", *traces]]
    for policy, own in ranked(points).items():
        means = (mean(point for point in own if point.trace == trace) for trace in traces)
        rows.append([policy, *map(percent, means)])
    return markdown(rows)


def ranks(points: Iterable[Point]) -> dict[str, str]:
    """By the mean, among online policies. Those with equal means share a rank."""
    means = {policy: mean(own) for policy, own in ranked(points).items() if policy != "opt"}
    return {policy: str(1 + sum(other < own for other in means.values()))
            for policy, own in means.items()}


def table_of_ranks(sets: dict[str, list[Point]]) -> str:
    """Each policy's rank, mean and worst point on each set of traces, in the order of the first."""
    header, rows = ["policy"], {policy: [policy] for policy in ranked(next(iter(sets.values())))}
    for title, points in sets.items():
        header += [title, "mean", "worst"]
        rank = ranks(points)
        for policy, own in ranked(points).items():
            rows[policy] += [rank.get(policy, ""), percent(mean(own)), percent(worst(own).change)]
    return markdown([header, *rows.values()])
