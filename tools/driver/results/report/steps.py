"""The stepper's data: for some stretches of a run, the queue as it stood at each decision."""

import base64
import gzip
import json
from typing import Any, NamedTuple

from . import reasons
from .events import PageNames, Section
from .recency import Instance
from .transfers import Transfers

FRONT_SHOWN = 56  # a little more than LRU-WAR's default sequential region
BACK_SHOWN = 8
STRETCHES = 8
LEAD_IN = 40  # faults shown before the first sequential operation


def choose_stretches(section: Section, faults: int, allowed: int) -> list[range]:
    """
    The numbers of the misses to keep, at most `allowed`: all, or else the start, the first
    evictions, the first sequential operation, and even steps from there to the end.
    """
    if faults <= allowed:
        return [range(1, faults + 1)]
    length = max(1, allowed // STRETCHES)
    lead_in = min(LEAD_IN, length // 2)
    starts = [1, min(section.frames, faults) - lead_in]
    if operation := section.first_miss_with("state=sequential-operation"):
        starts.append(operation - lead_in)
    others = STRETCHES - len(starts)
    starts += [faults * (i + 1) // others for i in range(others)]

    stretches: list[range] = []
    for start in sorted(max(1, min(start, faults - length + 1)) for start in starts):
        if stretches and start <= stretches[-1].stop:
            stretches[-1] = range(stretches[-1].start, start + length)
        else:
            stretches.append(range(start, start + length))
    return stretches


class Step(NamedTuple):
    """A fault or a first use that needed no victim, or an eviction."""

    facts: dict[str, Any]  # what needs no page's name
    page: int | None
    victim: int | None
    pieces: list[tuple[int, list[int]]]  # of the queue: a position, and the pages from there on
    accessed: set[int]
    transfers: Transfers

    def as_json(self, name: PageNames) -> dict[str, Any]:
        shown = [(first + i, page) for first, pages in self.pieces for i, page in enumerate(pages)]
        return self.facts | self.transfers.as_json(name) | {
            "page": None if self.page is None else name(self.page),
            "victim": None if self.victim is None else name(self.victim),
            "queue": [[first, [name(page) for page in pages]] for first, pages in self.pieces],
            "accessed": [position for position, page in shown if page in self.accessed],
        }


def make_step(policy: str, instance: Instance, facts: dict[str, Any], page: int | None,
              victim: int | None, before: dict[str, str], transfers: Transfers) -> Step:
    """Call it while the victim is still in the queue."""
    length = len(instance)
    front = instance.front(FRONT_SHOWN)
    back = instance.back(min(BACK_SHOWN, length - len(front)))
    pieces = [(1, front), (length - len(back) + 1, back)]
    is_first_use = page is not None and facts.get("isFirstUse", False)
    position, why = None, reasons.no_victim(is_first_use, transfers.wasted.count > 0)

    if victim is not None:
        position = instance.position(victim)
        why = (reasons.NOT_ASKED if facts["dirty"] is None else
               reasons.EARLY_EVICTION * is_first_use
               + reasons.reason(policy, before, instance.values, position, length))
        if len(front) < position <= length - len(back):
            pieces.insert(1, (position, [victim]))
    values = dict(instance.values)
    if values.get("state") == "lru-tendency" and "W" in before:
        values["W"] = before["W"]  # what the choice was made on; the eviction has just cleared it
    accessed = set(instance.accessed)
    facts = facts | {
        "position": position, "why": why, "values": values, "length": length,
        "capacity": instance.capacity, "accessedCount": len(accessed),
        "approximate": instance.shared_names > 0,
    }
    shown = {page for _, pages in pieces for page in pages}
    return Step(facts, page, victim, pieces, accessed & shown, transfers)


def pack_steps(steps: list[Step], name: PageNames, max_bytes: int) -> tuple[str, int]:
    """Gzipped JSON in base 64, and how many faults it shows. Stretches are cut short to fit."""
    stretches: list[list[dict[str, Any]]] = []
    for step in steps:
        if not stretches or step.facts["fault"] > stretches[-1][-1]["fault"] + 1:
            stretches.append([])
        stretches[-1].append(step.as_json(name))

    while True:
        kept = [step for stretch in stretches for step in stretch]
        text = json.dumps(kept, separators=(",", ":")).encode()
        packed = base64.b64encode(gzip.compress(text, 6, mtime=0)).decode()
        if len(packed) <= max_bytes or len(kept) == len(stretches):
            return packed, len({step["fault"] for step in kept if step["page"] is not None})
        stretches = [stretch[:max(1, len(stretch) * 2 // 3)] for stretch in stretches]
