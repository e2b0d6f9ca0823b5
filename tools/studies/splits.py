"""Finds the fixed split of the frames under which a mix takes the fewest faults.

A process with a fixed share faults as it would alone in that many frames. So the sweep needs one
curve for each member, and not one run for each split.
"""

import shlex
from functools import cache

from driver import home

from .command import faultline, results_of, run

LEAST_SHARE = 6
TOUCHES = 30000  # of a pattern, as in user/mix.c

# A recorded trace hides the hits within its window, so the kernel tries the sizes nearby as well.
NEARBY = [-9, -3, -1, 0, 1, 3, 9]

Curve = dict[int, int]  # faults by frames


def best_split(curves: list[Curve], frames: int) -> list[int]:
    """The best of all ways to take one size from each curve, with at most `frames` in all."""
    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}  # by the frames used so far
    for curve in curves:
        longer: dict[int, tuple[int, list[int]]] = {}
        for used, (faults, split) in best.items():
            for size, own in curve.items():
                total = used + size
                if total <= frames and (total not in longer or faults + own < longer[total][0]):
                    longer[total] = faults + own, [*split, size]
        best = longer
    return min(best.values(), key=lambda entry: (entry[0], -sum(entry[1])))[1]


@cache
def simulated_curve(member: str, policy: str, frames: int) -> Curve:
    command = shlex.split(member) if " " in member else ["pattern", member, str(TOUCHES), "0"]
    with home.scratch() as folder:
        trace = str(folder / "trace")
        faultline(["record", "-o", trace, "--frames", "8192", "--", *command])
        results = results_of(["sim", trace, "--view", "sampled", "--policy", policy,
                              "--frames", f"{LEAST_SHARE}:{frames}:1"])
    return {result["frames"]: result["counters"]["faults"] for result in results}


def run_split(members: list[str], policy: str, frames: int, split: list[int]) -> list[int]:
    """The faults of mix itself, and then of each member."""
    result = run("--policy", policy, "--frames", str(frames), "--shares",
                 ",".join(map(str, split)), "--", "mix", *members)
    return [process["counters"]["faults"] for process in result["processes"]]


def moved(split: list[int], step: int) -> list[int]:
    return [max(LEAST_SHARE, size + step) for size in split]


def sweep(members: list[str], policy: str, frames: int) -> tuple[list[int], int]:
    """The best split, and the faults that the mix takes in the kernel under it."""
    split = best_split([simulated_curve(member, policy, frames) for member in members], frames)
    measured: list[Curve] = [{} for _ in members]

    def is_known(sizes: list[int]) -> bool:
        return all(size in curve for size, curve in zip(sizes, measured))

    while not all(is_known(moved(split, step)) for step in (-1, 0, 1)):
        for sizes in (moved(split, step) for step in NEARBY):
            if not is_known(sizes):
                faults = run_split(members, policy, max(frames, sum(sizes)), sizes)[1:]
                for curve, size, own in zip(measured, sizes, faults, strict=True):
                    curve[size] = own
        split = best_split(measured, frames)
    return split, sum(run_split(members, policy, frames, split))
