"""Says why a victim was chosen. It reads the log's values and decides nothing."""

from itertools import groupby
from typing import Any

from .results import bare_name

# What is true of every victim of a policy. One that is not listed gets its position alone.
RULES = {
    "2q": "2Q takes the oldest page of its queue of newcomers if that is over its share, and "
          "otherwise the least recently used of its main queue",
    "adaptive": "Adaptive takes the least recently used of the pages that it does not protect",
    "aging": "Aging takes the page with the lowest counter of recent references",
    "arc": "ARC takes the least recently used page of the list, seen once or seen again, that is "
           "over its target",
    "car": "CAR takes the first unreferenced page on the clock, seen once or seen again, that is "
           "over its target",
    "clock": "Clock takes the first page that its hand finds with the reference bit clear",
    "eelru": "EELRU takes the page at its early position if recent references say that this pays, "
             "and otherwise the least recently used",
    "fifo": "FIFO takes the page that was brought in first, however much it has been used",
    "learned": "Learned scores a few pages, and takes the one with the highest score",
    "lfu": "LFU takes the page that has been used least often since it was brought in",
    "lirs": "LIRS takes the oldest resident page of those that are reused only at long distances",
    "lru": "LRU takes the page that has gone unused longest",
    "mru": "MRU takes the page that was used last",
    "nru": "NRU takes an unreferenced page, and a clean one if it can",
    "opt": "The optimum takes the page whose next use is furthest in the future",
    "random": "Random takes any page with equal chance",
    "s3-fifo": "S3-FIFO takes the oldest page that was hardly reused, from its small queue if that "
               "is over its share and otherwise from its main one",
    "seq": "SEQ takes a page a little behind the head of a long sequence of faults if there is "
           "one, and otherwise the least recently used",
    "sieve": "SIEVE takes the first unvisited page that its hand finds",
}

LOSING = ("Learned cannot afford another bet against LRU just now, so it takes a page that LRU "
          "would not hold either")
NOT_ASKED = ("The policy is not asked: the kernel first takes pages that the program has called "
             "cold, and those of a suspended process.")
EARLY_EVICTION = ("This page was read ahead, so there is no fault, but a frame is freed now for "
                  "the next read. ")
TERMS_OF_A_FEATURE = 8  # that are shown of all that has been learnt

Term = tuple[str, str, int]  # a feature, its value, and the points for that

WAR_VALUES = ("W", "inertia", "TC", "C", "L")


def is_war(values: dict[str, str]) -> bool:
    return "state" in values and all(values.get(name, "").isdigit() for name in WAR_VALUES)


def war_reason(before: dict[str, str], after: dict[str, str], position: int, length: int) -> str:
    """`before` is what the hits left. It is empty if the eviction came with no fault."""
    area, inertia, grace, protected, limit = (int(after[name]) for name in WAR_VALUES)
    expected, victim = length, "the least recently used page"

    if after["state"] == "lru-tendency":
        depth = f"position W = {before['W']}" if before else "a position"
        cause = (f"A hit reached {depth}, beyond the sequential region (L = {limit}), which is "
                 "ordinary locality")
    elif after["state"] == "sequential-tendency":
        cause = (f"The working area is small (W = {area}), but inertia ({inertia}) has not yet "
                 f"reached W + TC = {area + grace}")
    else:
        # TC is compared first, and falls afterwards.
        threshold = f" = {area + int(before['TC'])}" if before else ""
        cause = (f"Hits have stayed within the working area (W = {area}) while inertia ({inertia}) "
                 f"reached W + TC{threshold}, which looks like a long scan")
        if area < length:
            expected, victim = area + 1, "the page just behind that area"
    if position != expected:
        return (f"{cause}, so LRU-WAR looks first at {victim}, and takes the nearest that it can, "
                f"at position {position}.")
    return f"{cause}, so LRU-WAR takes {victim}, at position {position}."


def read_terms(text: str) -> list[Term]:
    parts = (term.split(",") for term in text.split(";") if term)
    return [(feature, value, int(points)) for feature, value, points in parts]


def strongest(terms: list[Term]) -> list[Term]:
    """Of each feature, the values that are furthest from 0 points, the highest first."""
    kept = []
    for _, own in groupby(terms, key=lambda term: term[0]):
        furthest = sorted(own, key=lambda term: -abs(term[2]))[:TERMS_OF_A_FEATURE]
        kept += sorted(furthest, key=lambda term: -term[2])
    return kept


def reason(policy: str, before: dict[str, str], after: dict[str, str], position: int,
           length: int) -> str:
    if is_war(after):
        return war_reason(before if is_war(before) else {}, after, position, length)
    name = bare_name(policy)
    rule = RULES.get(name, f"The policy {name} chooses by its own rule")
    if name == "learned" and after.get("by") == "lru":
        rule = LOSING
    return f"{rule}: here the one at position {position} of {length} in order of last use."


def no_victim(is_first_use: bool, has_wasted: bool) -> str:
    if is_first_use:
        return ("This page was read ahead and has its frame, so there is no fault. The policy "
                "hears of it now for the first time.")
    if has_wasted:
        return "A page that was read ahead is given up unused, so the policy need not evict."
    return "A frame is free, so no page has to leave."


def for_reading_ahead(policy: str, facts: dict[str, Any]) -> str:
    """LRU-WAR's rules are for faults. Asked for a spare frame, it acts as LRU."""
    choice = ("With no fault, LRU-WAR takes the least recently used page that it can."
              if is_war(facts["values"]) else
              reason(policy, {}, facts["values"], facts["position"], facts["length"]))
    return f"A frame is needed for a page that will be read ahead. {choice}"
