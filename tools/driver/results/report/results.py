"""The rows of results that a report is made from, and which of them get a closer look."""

import re
from collections import defaultdict
from typing import Iterable, NamedTuple, Sequence, TypeVar

from ..result import NO_MODULE, Result, counts, policy_label

Item = TypeVar("Item")

# A closer look is a map and a stepper. These limits keep the page small and quick to make.
MAX_DETAILED_RUNS = 32
MAX_DETAILED_SIZES = 4
MAX_DETAILED_FAULTS = 1_000_000  # of a workload; one size of the main policies is exempt
MAIN_POLICIES = ("lru", "lru-war", "opt")
PLUS = " + "  # between a policy and its read-ahead module


class Run(NamedTuple):
    workload: str
    policy: str  # with its parameters, scope and read-ahead, as in "lru-war:C=3 partitioned + auto"
    frames: int

    @property
    def rival(self) -> "Run":
        """LRU in as many frames, and with the same read-ahead."""
        return self._replace(policy=series_name("lru", self.policy.partition(PLUS)[2]))

    @property
    def is_lru(self) -> bool:
        return self == self.rival


def series_name(policy: str, module: str | None) -> str:
    return policy + PLUS + module if module and module != NO_MODULE else policy


def bare_name(policy: str) -> str:
    return re.split("[: ]", policy)[0]


def run_of(result: Result) -> Run:
    """Each number of copies counts as a workload of its own."""
    copies = f" \N{MULTIPLICATION SIGN} {result['copies']}" if "copies" in result else ""
    return Run(f"{result['workload']}{copies}",
               series_name(policy_label(result), result.get("read_ahead")), result["frames"])


def can_have_log(result: Result) -> bool:
    """The optimum is only a count, unless the simulator was asked to run it."""
    return result["policy"] != "opt" or "view" in result


def fault_counts(results: Iterable[Result]) -> dict[Run, int]:
    return {run_of(result): result["counters"]["faults"] for result in results}


def arrival_counts(results: Iterable[Result]) -> dict[Run, int]:
    """All the pages that were brought in, by a fault or ahead of one."""
    return {run_of(result): result["counters"]["faults"] + counts(result).get("pages_ahead", 0)
            for result in results}


def distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))


def evenly(items: Sequence[Item], count: int) -> list[Item]:
    """At most `count` of the items, the first and the last among them."""
    if len(items) <= count:
        return list(items)
    return [items[i * (len(items) - 1) // max(1, count - 1)] for i in range(count)]


def change_against_lru(faults: dict[Run, int], run: Run) -> float | None:
    """In per cent, if LRU ran in as many frames."""
    lru = faults.get(run.rival)
    return 100 * (faults[run] - lru) / lru if lru else None


def rank_sizes(faults: dict[Run, int]) -> list[int]:
    """First the middle one of the sizes at which the policies differ widely, then some others."""
    found = defaultdict(list)
    policies = {run.policy for run in faults}
    for run, count in faults.items():
        if run.policy != "opt" or len(policies) <= 2:
            found[run.frames].append(count)
    sizes = sorted({run.frames for run in faults})
    gaps = {size: 1 - min(found[size], default=1) / max([1, *found[size]]) for size in sizes}
    telling = [size for size in sizes if gaps[size] >= max(gaps.values()) / 2]
    first = telling[(len(telling) - 1) // 2]

    others = [size for size in sizes if size != first]
    count = MAX_DETAILED_SIZES - 1
    spread = [others[(2 * i + 1) * len(others) // (2 * count)] for i in range(count) if others]
    return distinct([first, *reversed(spread)])


def first_telling_workload(faults: dict[Run, int]) -> str:
    """The first on which some policy is a tenth off LRU, or else simply the first."""
    telling = (run for run in faults if abs(change_against_lru(faults, run) or 0) >= 10
               and run.policy != "opt")
    return next(telling, next(iter(faults))).workload


def choose_for_workload(faults: dict[Run, int], allowed: int) -> list[Run]:
    sizes = rank_sizes(faults)
    first = sorted((run for run in faults if run.frames == sizes[0]),
                   key=lambda run: bare_name(run.policy) not in MAIN_POLICIES)
    chosen = first[:min(allowed, len(MAIN_POLICIES))]

    def add_if_room(runs: list[Run]) -> None:
        total = sum(faults[run] for run in chosen + runs)
        if len(chosen) + len(runs) <= allowed and total <= MAX_DETAILED_FAULTS:
            chosen.extend(runs)

    for run in first[len(chosen):]:
        add_if_room([run])
    policies = {run.policy for run in chosen}
    for size in sizes[1:]:
        add_if_room([run for run in faults if run.frames == size and run.policy in policies])
    return chosen


def choose_detailed(faults: dict[Run, int]) -> list[Run]:
    """The runs that get a closer look. Each workload's most telling size comes first."""
    workloads = distinct(run.workload for run in faults)[:MAX_DETAILED_RUNS]
    chosen = []
    for workload in workloads:
        own = {run: count for run, count in faults.items() if run.workload == workload}
        chosen += choose_for_workload(own, MAX_DETAILED_RUNS // len(workloads))
    return chosen
