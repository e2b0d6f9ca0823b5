"""Splits each run's faults by whether a policy could have done anything about them."""

from typing import NamedTuple

from ..failure import note
from .result import NO_MODULE, Result, counts, policy_label

STATES = ("lru_tendency", "sequential_tendency", "sequential_operation")  # of LRU-WAR
UNKNOWN = ("Runs that read ahead are left out. That can spare a first touch, or a fault that opt "
           "has, so their faults cannot be split by cause.")


class Causes(NamedTuple):
    workload: str
    policy: str
    frames: int
    faults: int
    first_touches: int
    opt_too: int | None  # the further faults of opt; None if opt did not run
    avoidable: int | None
    states: list[float]  # the percentage of evictions in each of STATES; empty for other policies


def reads_ahead(result: Result) -> bool:
    """A program can turn that on by itself, and then only the counter tells."""
    return (result.get("read_ahead", NO_MODULE) != NO_MODULE
            or counts(result).get("pages_ahead", 0) > 0)


def causes_of(results: list[Result]) -> list[Causes]:
    """
    opt is a lower bound. In a recording it can count fewer first touches than the kernel, so it is
    its faults as a whole that are taken. A run that read ahead is left out: see UNKNOWN.
    """
    optimum = {(result["workload"], result["frames"]): result["counters"]["faults"]
               for result in results if result["policy"] == "opt"}
    found = []
    for result in (result for result in results if result["policy"] != "opt"
                   and "refaults" in result["counters"] and not reads_ahead(result)):
        count, best = counts(result), optimum.get((result["workload"], result["frames"]))
        first, again = count["faults"] - count["refaults"], count["refaults"]
        opt_too = None if best is None else max(0, min(again, best - first))
        evictions = [count[name] for state in STATES if (name := f"{state}_evictions") in count]
        found.append(Causes(result["workload"], policy_label(result), result["frames"],
                            count["faults"], first, opt_too,
                            None if opt_too is None else again - opt_too,
                            [100 * each / sum(evictions) for each in evictions if any(evictions)]))
    return found


def for_programs(results: list[Result]) -> list[list[object]]:
    if any(map(reads_ahead, results)):
        note(UNKNOWN)
    return [[*Causes._fields[:-1], *STATES],
            *([*each[:-1], *(round(share, 4) for share in each.states),
               *[None] * (len(STATES) - len(each.states))] for each in causes_of(results))]


def for_people(results: list[Result]) -> list[list[str]]:
    def cell(value: object) -> str:
        return ("" if value is None else f"{value:.1f}%" if isinstance(value, float)
                else f"{value:,}" if isinstance(value, int) else str(value))

    headings, *rows = for_programs(results)
    width = len(headings) - (0 if any(row[-1] is not None for row in rows) else len(STATES))
    return [[str(name).replace("_", " ") for name in headings[:width]],
            *([cell(value) for value in row[:width]] for row in rows)]
