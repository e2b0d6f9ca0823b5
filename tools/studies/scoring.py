"""Scores policies on traces and programs: the change in faults against LRU, at ten sizes."""

from pathlib import Path
from statistics import fmean
from typing import Iterable, NamedTuple, Sequence

from driver import simulator
from driver.failure import Failure
from driver.results.layout import markdown
from driver.results.result import Result
from driver.results.summary import changes

from .command import one_pass, results_of

SIZES = "5%,10%:90%:10%"
HOPELESS = 1000  # per cent more faults than LRU, at which a program's run is given up

LIRS_TRACES = ("2_pools", "cpp", "cs", "gli", "loop", "multi1", "multi3", "sprite", "zigzag")
SCOREBOARD_TRACES = (*(f"lirs/{name}" for name in LIRS_TRACES), "course/gcc", "course/bzip",
                     "desktop/netscape")


class Point(NamedTuple):
    policy: str
    trace: str
    frames: int
    change: float  # in percent of LRU's faults
    is_bound: bool = False  # the run was given up, so the true change is larger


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


def points_of(results: list[Result], policies: Iterable[str], name: str = "") -> list[Point]:
    """`name` is the trace's, if not the workload's. A run that is missing was given up."""
    found = {(result["workload"], result["policy"], result["frames"]): change or 0.0
             for result, change in zip(results, changes(results))}
    return [Point(policy, name or workload, frames, found.get(key, HOPELESS), key not in found)
            for policy in dict.fromkeys(["lru", *policies]) for workload, other, frames in found
            if other == "lru" and (key := (workload, policy, frames))]


def score(traces: dict[str, Path], policies: str, view: str, sizes: str = SIZES) -> list[Point]:
    points = []
    for name, path in traces.items():
        results = results_of(["sim", "--view", view, "--policy", f"lru,{policies}", "--frames",
                              sizes, "--", str(path)])
        points += points_of(results, (result["policy"] for result in results), name)
    return points


def score_programs(words: list[str], policies: str, name: str = "") -> list[Point]:
    """Whole runs, with the kernel's own counts. `words` say what compare is to run."""
    results = one_pass(f"lru,{policies}", SIZES, "--max-faults", f"{1 + HOPELESS // 100}x", *words)
    return points_of(results, (each.name for each in simulator.policies_of(policies, None)), name)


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


def percent(change: float, is_bound: bool = False) -> str:
    text = f"{change:+,.0f}%" if change >= 1000 else f"{change:+.1f}%"
    return "> " * is_bound + ("0.0%" if text in ("+0.0%", "-0.0%") else text)


def mean_text(points: Iterable[Point]) -> str:
    own = list(points)
    return percent(mean(own), any(point.is_bound for point in own))


def worst_text(points: Iterable[Point]) -> str:
    return percent((point := worst(points)).change, point.is_bound)


def table_by_trace(points: Sequence[Point], policies: Sequence[str]) -> str:
    """A row for each trace, with these policies' means on it."""
    rows = [["trace", *policies]]
    for trace in dict.fromkeys(point.trace for point in points):
        by_policy = ranked(point for point in points if point.trace == trace)
        rows.append([trace, *(mean_text(by_policy[policy]) for policy in policies)])
    return markdown(rows)


def table_by_policy(points: Sequence[Point]) -> str:
    """The same turned round, for many policies: a row for each, the best first."""
    traces = list(dict.fromkeys(point.trace for point in points))
    rows = [["policy", *traces]]
    for policy, own in ranked(points).items():
        rows.append([policy, *(mean_text(point for point in own if point.trace == trace)
                               for trace in traces)])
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
            rows[policy] += [rank.get(policy, ""), mean_text(own), worst_text(own)]
    return markdown([header, *rows.values()])
