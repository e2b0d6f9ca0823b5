"""Each policy against LRU over all the sizes, as in Table 3 of the LRU-WAR paper."""

from itertools import groupby
from statistics import mean
from typing import NamedTuple

from .result import Result, label, policy_label


class Line(NamedTuple):
    """The changes are in per cent of LRU's faults, so the best is the lowest."""

    workload: str
    policy: str
    best: float
    best_frames: int
    worst: float
    worst_frames: int
    mean: float
    sizes: int  # how many


def changes(results: list[Result]) -> list[float | None]:
    """Each result's faults against global LRU's with as many frames and copies, in per cent."""
    def setting(result: Result) -> tuple[str, int, int]:
        return result["workload"], result["frames"], result.get("copies", 1)

    lru = {setting(result): result["counters"]["faults"] for result in results
           if policy_label(result) == "lru"}
    return [100 * (result["counters"]["faults"] / lru[setting(result)] - 1)
            if lru.get(setting(result)) and policy_label(result) != "lru" else None
            for result in results]


def summarise_workload(results: list[Result]) -> list[Line]:
    """Of sizes that do equally well, the smallest is named."""
    largest_first = sorted(results, key=lambda result: -result["frames"])  # that skips no policy
    points: dict[str, list[tuple[float, int]]] = {policy_label(each): [] for each in largest_first}
    for result, change in zip(results, changes(results)):
        if change is not None:
            points[policy_label(result)].append((change, result["frames"]))
    return [Line(results[0]["workload"], policy, *min(own),
                 *min(own, key=lambda point: (-point[0], point[1])),
                 mean(change for change, _ in own), len(own))
            for policy, own in points.items() if own]


def summarise(results: list[Result]) -> list[Line]:
    return [line for _, own in groupby(results, label) for line in summarise_workload(list(own))]


def for_programs(results: list[Result]) -> list[list[object]]:
    return [list(Line._fields), *([round(cell, 4) if isinstance(cell, float) else cell
                                   for cell in line] for line in summarise(results))]


def for_people(results: list[Result]) -> list[list[str]]:
    return [list(Line._fields), *([f"{cell:+.2f}%" if isinstance(cell, float) else str(cell)
                                   for cell in line] for line in summarise(results))]
