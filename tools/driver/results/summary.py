"""Each policy against LRU over all the sizes, as in Table 3 of the LRU-WAR paper."""

from itertools import groupby
from statistics import mean
from typing import NamedTuple

from .result import NO_MODULE, Result, label, policy_label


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
    read_ahead: str | None = None

    def facts(self) -> dict[str, object]:
        return {name: cell for name, cell in self._asdict().items() if cell is not None}


def changes(results: list[Result]) -> list[float | None]:
    """
    Each result's faults against global LRU's, in per cent. That has as many frames and copies, and
    the same read-ahead.
    """
    def setting(result: Result) -> tuple[str, int, int, str]:
        return (result["workload"], result["frames"], result.get("copies", 1),
                result.get("read_ahead", NO_MODULE))

    lru = {setting(result): result["counters"]["faults"] for result in results
           if policy_label(result) == "lru"}
    return [100 * (result["counters"]["faults"] / lru[setting(result)] - 1)
            if lru.get(setting(result)) and policy_label(result) != "lru" else None
            for result in results]


def summarise_workload(results: list[Result]) -> list[Line]:
    """Of sizes that do equally well, the smallest is named."""
    def kind(result: Result) -> tuple[str, str | None]:
        return policy_label(result), result.get("read_ahead")

    largest_first = sorted(results, key=lambda result: -result["frames"])  # that skips no policy
    points: dict[tuple[str, str | None], list[tuple[float, int]]] = {
        kind(each): [] for each in largest_first}
    for result, change in zip(results, changes(results)):
        if change is not None:
            points[kind(result)].append((change, result["frames"]))
    return [Line(results[0]["workload"], policy, *min(own),
                 *min(own, key=lambda point: (-point[0], point[1])),
                 mean(change for change, _ in own), len(own), module)
            for (policy, module), own in points.items() if own]


def summarise(results: list[Result]) -> list[Line]:
    return [line for _, own in groupby(results, label) for line in summarise_workload(list(own))]


def cells_of(results: list[Result], place_of_module: int) -> list[list[object]]:
    """The headings, and then each line."""
    names = [name for name in Line._fields if name != "read_ahead"]
    if any("read_ahead" in result for result in results):
        names.insert(place_of_module, "read_ahead")
    return [[*names], *([getattr(line, name) for name in names] for line in summarise(results))]


def for_programs(results: list[Result]) -> list[list[object]]:
    return [[round(cell, 4) if isinstance(cell, float) else cell for cell in row]
            for row in cells_of(results, place_of_module=len(Line._fields))]


def for_people(results: list[Result]) -> list[list[str]]:
    return [[f"{cell:+.2f}%" if isinstance(cell, float) else str(cell) for cell in row]
            for row in cells_of(results, place_of_module=2)]
