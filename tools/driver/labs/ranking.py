"""The challenge: a student's policy among the bundled ones, by faults against LRU's."""

import json
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Iterable

from .. import simulator
from ..results.layout import columns
from ..results.result import Result
from . import traces
from .lab import Check, Verdict
from .workshop import Workshop

TRACES = [traces.long_loop, traces.zigzag, traces.phases, traces.database, traces.moving_loops]
SIZES = [100, 250, 500, 750]
RIVALS = "labs/expected/rivals.json"

Faults = dict[str, dict[str, list[int]]]  # by policy and trace, at each size


def add_results(faults: Faults, trace: traces.Trace, results: Iterable[Result]) -> None:
    for result in sorted(results, key=lambda result: result["frames"]):
        faults.setdefault(result["policy"], {}).setdefault(traces.name_of(trace), []).append(
            result["counters"]["faults"])


def changes(faults: Faults, policy: str) -> list[float]:
    """For each trace, the mean over the sizes, in per cent of LRU's faults."""
    return [fmean(100 * (own / lru - 1) for own, lru in zip(counts, faults["lru"][name]))
            for name, counts in faults[policy].items()]


def scoreboard(faults: Faults, own: str) -> str:
    rows = [["policy", "mean", *map(traces.name_of, TRACES)]]
    for policy in sorted(faults, key=lambda policy: fmean(changes(faults, policy))):
        by_trace = changes(faults, policy)
        rows.append([f"> {policy}" if policy == own else policy,
                     *(f"{change:+.1f}%" for change in [fmean(by_trace), *by_trace])])
    return columns(rows)


@dataclass(frozen=True)
class Ranking(Check):
    policy: str

    def title(self) -> str:
        return f"{self.policy} has fewer faults than lru"

    def prepare(self, tree: Path, seed: int) -> None:
        faults: Faults = {}
        for trace in TRACES:
            add_results(faults, trace, simulator.simulate(
                traces.write(trace, tree, seed),
                [*simulator.plan_flags("all", SIZES), "--view=sampled"], quiet=True))
        (tree / RIVALS).parent.mkdir(exist_ok=True)
        (tree / RIVALS).write_text(json.dumps(faults) + "\n")

    def run(self, workshop: Workshop) -> Verdict:
        faults: Faults = json.loads((workshop.root / RIVALS).read_bytes())
        faults.pop(self.policy, None)
        for trace in TRACES:
            run, saved = workshop.with_json(["sim", traces.path_of(trace), "--view=sampled",
                                             "--jobs=1", *simulator.plan_flags(self.policy, SIZES)])
            if run.status:
                return Verdict(False, f"on {traces.path_of(trace)}: {run.trouble()}")
            add_results(faults, trace, saved["results"])
        mean = round(fmean(changes(faults, self.policy)), 2)
        return Verdict(mean < 0, f"Faults against lru's, sampled view; the mean of "
                       f"{', '.join(map(str, SIZES))} frames:\n{scoreboard(faults, self.policy)}",
                       ranking=mean)
