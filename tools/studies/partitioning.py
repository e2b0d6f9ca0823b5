"""make partitioning: the partitioned scope against global LRU and against the best fixed split."""

import argparse
import random
import shlex
import subprocess
from functools import partial
from os import cpu_count
from typing import Callable, NamedTuple

from driver.cli.options.values import sizes
from driver.compare.progress import run_all
from driver.guest import mixes
from driver.results.layout import columns

from . import command, real_mixes, splits
from .tables import publish

# The most that the partitioned scope should take, in per cent above each baseline.
ABOVE_SPLIT, ABOVE_LRU = 15, 5


class Turn(NamedTuple):
    """A process yields after so many touches, unless that is 0, or the timer preempts it."""

    touches: int
    microseconds: int

    def __str__(self) -> str:
        return f"yield {self.touches}" if self.touches else f"{self.microseconds} us"


TURNS = [Turn(1, 1000), Turn(16, 1000), Turn(256, 1000), Turn(0, 10), Turn(0, 100), Turn(0, 1000)]


class Case(NamedTuple):
    name: str
    members: list[str]
    frames: int

    def is_steady(self) -> bool:
        return not any("+" in member for member in self.members)


# Mixes on which global LRU takes little more than first touches, so that any mistake shows.
HARD_CASES = [
    Case("phases", ["skew:223", "skew:155+loop:93", "loop:327+uniform:104+uniform:310",
                    "stream:13+loop:212+loop:294"], 725),
    Case("late loop", ["uniform:93+loop:130", "skew:420", "loop:239"], 322),
]


class Outcome(NamedTuple):
    case: Case
    split: list[int]
    fixed: int  # faults, as are the next two
    lru: dict[Turn, int]
    partitioned: dict[Turn, int]

    def against_lru(self, turn: Turn) -> float:
        return 100 * (self.partitioned[turn] / self.lru[turn] - 1)

    def against_split(self, turn: Turn) -> float:
        return 100 * (self.partitioned[turn] / self.fixed - 1)


def bundled_members() -> dict[str, list[str]]:
    """As mix lists them in its usage."""
    usage = subprocess.run([*command.FAULTLINE, "run", "--", "mix"], text=True,
                           stdin=subprocess.DEVNULL, capture_output=True).stderr
    lines = [shlex.split(line) for line in usage.splitlines() if line.startswith("  ")]
    return {words[0]: words[1:] for words in lines if words[0] in mixes.BUNDLED}


def random_case(seed: int) -> Case:
    """Two to five members. With an even seed they nearly fit; with every third, they change."""
    chance = random.Random(seed)

    def between(low: int, high: int) -> int:
        return low + int(chance.random() * (high - low + 1))  # the same in every Python

    frames, count = between(100, 1000), between(2, 5)
    largest = frames * 3 // 2 if seed % 2 else frames * 2 // count

    def phase() -> str:
        kind = ["loop", "loop", "uniform", "skew", "stream"][between(0, 4)]
        return f"{kind}:{between(4, 32) if kind == 'stream' else between(frames // 10, largest)}"

    members = ["+".join(phase() for _ in range(1 if seed % 3 else between(1, 3)))
               for _ in range(count)]
    return Case(f"seed {seed}", members, frames)


def faults(case: Case, policy: str, scope: str, turn: Turn) -> int:
    return command.faults(["--quantum", str(turn.microseconds), "--", "mix",
                           f"yield={turn.touches}", *case.members], case.frames, policy, scope)


def measure(policy: str, with_splits: bool, case: Case) -> Outcome:
    can_yield = any(" " not in member for member in case.members)
    turns = [turn for turn in TURNS if can_yield or not turn.touches]
    split, fixed = splits.sweep(case.members, policy, case.frames) if with_splits else ([], 0)
    return Outcome(case, split, fixed,
                   {turn: faults(case, "lru", "global", turn) for turn in turns},
                   {turn: faults(case, policy, "partitioned", turn) for turn in turns})


def by_turn(outcomes: list[Outcome], form: str,
            value: Callable[[Outcome, Turn], float]) -> list[list[str]]:
    rows = [["mix", "frames", *map(str, TURNS)]]
    for outcome in outcomes:
        cells = [form.format(value(outcome, turn)) if turn in outcome.lru else "" for turn in TURNS]
        rows.append([outcome.case.name, str(outcome.case.frames), *cells])
    return rows


def tables(outcomes: list[Outcome]) -> list[str]:
    counts = by_turn(outcomes, "{:,}", lambda outcome, turn: outcome.partitioned[turn])
    lru = by_turn(outcomes, "{:+.1f}%", Outcome.against_lru)
    split = by_turn(outcomes, "{:+.1f}%", Outcome.against_split)
    split[0] += ["its faults", "best split"]
    for row, outcome in zip(split[1:], outcomes):
        row += [f"{outcome.fixed:,}", ",".join(map(str, outcome.split))]
    return [f"Faults, partitioned\n{columns(counts)}", f"Against global lru\n{columns(lru)}",
            f"Against the best fixed split\n{columns(split)}"]


def verdict(runs: str, baseline: str, limit: int, changes: list[tuple[Case, Turn, float]]) -> str:
    misses = [f"  {change:+.1f}%: {shlex.join(case.members)} in {case.frames} frames, {turn}"
              for case, turn, change in changes if change > limit]
    worst = f"; the worst is {max(run[2] for run in changes):+.1f}%" if changes else ""
    return "\n".join([f"{len(changes) - len(misses)} of {len(changes)} {runs} are at most {limit}% "
                      f"above {baseline}{worst}", *misses])


def beside_others(policy: str, outcomes: list[Outcome]) -> list[list[str]]:
    """If another policy does well under the same rule, the loss is not the rule's."""
    others = [name for name in real_mixes.POLICIES if name != policy]
    rows = [["mix", "frames", "turn", policy, *others]]
    for outcome in outcomes:
        for turn, lru in outcome.lru.items():
            if outcome.against_lru(turn) > ABOVE_LRU:
                counts = [outcome.partitioned[turn],
                          *(faults(outcome.case, name, "partitioned", turn) for name in others)]
                rows.append([outcome.case.name, str(outcome.case.frames), str(turn),
                             *(f"{100 * (count / lru - 1):+.1f}%" for count in counts)])
    return rows


def publish_summary(policy: str, outcomes: list[Outcome]) -> None:
    named = [outcome for outcome in outcomes if not outcome.case.name.startswith("seed")]
    publish("partitioning", by_turn(named, "{:+.0f}", Outcome.against_lru))
    misses = beside_others(policy, outcomes)
    runs = sum(len(outcome.lru) for outcome in outcomes)
    publish("partitioning misses", misses,
            caption=f"The other {runs - len(misses) + 1} of {runs} runs are within {ABOVE_LRU}%.")


def report(outcomes: list[Outcome]) -> str:
    runs = [(outcome, turn) for outcome in outcomes for turn in outcome.lru]
    return "\n\n".join([
        *tables(outcomes),
        verdict("runs", "global lru", ABOVE_LRU,
                [(outcome.case, turn, outcome.against_lru(turn)) for outcome, turn in runs]),
        verdict("steady runs", "the best fixed split", ABOVE_SPLIT,
                [(outcome.case, turn, outcome.against_split(turn)) for outcome, turn in runs
                 if outcome.case.is_steady()])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--policy", default="lru-war")
    parser.add_argument("--mix", type=mixes.names, help="bundled mixes")
    parser.add_argument("--frames", type=sizes, default=[320, 512, 768], help="for those")
    parser.add_argument("--seeds", type=sizes, help="of random mixes, as in 1:18:1")
    parser.add_argument("--splits", choices=["yes", "no"], default="yes",
                        help="whether to find the best fixed splits, which is slow")
    options = parser.parse_args()
    is_whole = not options.mix and not options.seeds
    if is_whole:
        options.mix, options.seeds = mixes.BUNDLED, range(1, 19)

    members = bundled_members()
    cases = [Case(name, members[name], frames)
             for name in options.mix or [] for frames in options.frames]
    cases += map(random_case, options.seeds or [])
    cases += HARD_CASES if is_whole else []
    with_splits = options.splits == "yes"
    outcomes = run_all([partial(measure, options.policy, with_splits, case) for case in cases],
                       cpu_count() or 1)
    if with_splits:
        print(report(outcomes) + "\n")
    publish_summary(options.policy, outcomes)
    if is_whole:
        real_mixes.report()
