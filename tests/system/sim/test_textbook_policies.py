"""The policies that exercises use, against slow models that follow the books' words."""

import random
from collections import Counter

import pytest
from simulator import results

FRAMES = [1, 2, 3, 5, 8]


def string(seed, ticks=False):
    """References as (page, is_write), with None for a tick. The pages in use drift."""
    dice = random.Random(seed)
    return [None if ticks and dice.random() < 0.2 else
            (dice.randrange(4) * dice.randrange(3) + time // 60, dice.random() < 0.3)
            for time in range(400)]


def typed(references):
    return " ".join(f"{item[0]}{'w' * item[1]}" if item else "tick" for item in references)


class Page:
    def __init__(self, number, time):
        self.number, self.loaded, self.used = number, time, time
        self.count, self.counter, self.r, self.m = 1, 0, 1, False


def lowest_key(references, frames, key, on_tick=None, loaded_r=1, keeps_counts=False):
    """Faults and write-backs of a policy that evicts the page with the lowest key."""
    resident, old_counts, faults, writebacks = {}, Counter(), 0, 0
    for time, item in enumerate(references):
        if not item:
            for page in resident.values() if on_tick else []:
                page.counter, page.r = on_tick(page), 0
            continue
        if page := resident.get(item[0]):
            page.used, page.count, page.r = time, page.count + 1, 1
        else:
            faults += 1
            if len(resident) == frames:
                victim = resident.pop(min(resident.values(), key=key).number)
                writebacks += victim.m
                old_counts[victim.number] = victim.count * keeps_counts
            page = resident[item[0]] = Page(item[0], time)
            page.r, page.count = loaded_r, 1 + old_counts[item[0]]
        page.m |= item[1]
    return faults, writebacks


def add_bit(page):
    return page.counter + page.r


def shift_in(page):
    return page.counter >> 1 | page.r << 7


def counts(references, policy):
    rows = results(typed(references), "--policy", policy, "--frames", ",".join(map(str, FRAMES)))
    return [(row["counters"]["faults"], row["counters"]["writebacks"]) for row in rows]


KEYS = {
    "lifo": dict(key=lambda page: -page.loaded),
    "mfu": dict(key=lambda page: (-page.count, page.loaded)),
    "mfu:ties=lru": dict(key=lambda page: (-page.count, page.used)),
    "lfu": dict(key=lambda page: (page.count, page.used)),
    "lfu:ties=fifo": dict(key=lambda page: (page.count, page.loaded)),
    "lfu:counts=kept": dict(key=lambda page: (page.count, page.used), keeps_counts=True),
    "nfu": dict(key=lambda page: (page.counter + page.r, page.loaded), on_tick=add_bit),
    "nfu:pending=ignored:ties=lru": dict(key=lambda page: (page.counter, page.used),
                                         on_tick=add_bit),
    "nfu:R=0": dict(key=lambda page: (page.counter + page.r, page.loaded), on_tick=add_bit,
                    loaded_r=0),
    "aging:ties=fifo": dict(key=lambda page: (page.r, page.counter, page.loaded), on_tick=shift_in),
    "aging:ties=lru:pending=ignored:R=0": dict(key=lambda page: (page.counter, page.used),
                                               on_tick=shift_in, loaded_r=0),
}


@pytest.mark.parametrize("policy", KEYS)
def test_the_victim_has_the_lowest_key(policy):
    references = string(policy, ticks=True)
    assert counts(references, policy) == [lowest_key(references, frames, **KEYS[policy])
                                          for frames in FRAMES]


def clock(references, frames, loaded_r, spread=None):
    """With a spread, a front hand clears the bits. Otherwise the one hand does."""
    circle, hand, faults, writebacks = [], 0, 0, 0
    for number, is_write in references:
        if page := next((page for page in circle if page.number == number), None):
            page.r = 1
        else:
            faults += 1
            page = Page(number, 0)
            page.r = loaded_r
            while len(circle) == frames:
                if spread is not None:
                    circle[(hand + min(spread, frames - 1)) % frames].r = 0
                at, hand = hand, (hand + 1) % frames
                if not circle[at].r:
                    writebacks += circle[at].m
                    circle[at] = page
                    break
                circle[at].r = spread is not None
            else:
                circle.append(page)
        page.m |= is_write
    return faults, writebacks


@pytest.mark.parametrize("policy, loaded_r, spread", [
    ("clock:R=0", 0, None), ("two-handed:spread=1", 1, 1), ("two-handed:spread=3:R=0", 0, 3)])
def test_the_hands_go_round_a_circle_of_frames(policy, loaded_r, spread):
    references = string(policy)
    assert counts(references, policy) == [clock(references, frames, loaded_r, spread)
                                          for frames in FRAMES]


def sizes_and_faults(sets, pages):
    sizes = [len(resident) for resident in sets]
    return {"faults": sum(page not in before for page, before in zip(pages, [set(), *sets])),
            "mean": pytest.approx(sum(sizes) / len(sizes)), "peak": max(sizes)}


def varying(pages, policy):
    row, = results(" ".join(map(str, pages)), "--policy", policy)
    return {"faults": row["counters"]["faults"], "mean": row["mean_resident"],
            "peak": row["peak_resident"]}


@pytest.mark.parametrize("window", [1, 4, 25])
def test_the_working_set_is_the_pages_of_the_window(window):
    pages = [page for page, _ in string(window)]
    sets = [set(pages[max(0, end - window):end]) for end in range(1, len(pages) + 1)]
    assert varying(pages, f"ws:window={window}") == sizes_and_faults(sets, pages)


@pytest.mark.parametrize("policy, least", [("pff:threshold=3", 4),
                                           ("pff:threshold=3:shrink=at", 3)])
def test_pff_shrinks_when_faults_are_far_apart(policy, least):
    pages, sets, last_fault = [page for page, _ in string(7)], [set()], 0
    for time, page in enumerate(pages):
        resident = sets[-1]
        if page not in resident:
            if time - last_fault >= least:
                resident = set(pages[last_fault:time])
            last_fault = time
        sets.append(resident | {page})
    assert varying(pages, policy) == sizes_and_faults(sets[1:], pages)


@pytest.mark.parametrize("preload, policy, victim", [
    ("1,2:R=0,3:R=0", "wsclock:window=0", 2),  # 1 has just been used
    ("1,2:R=0:M=1,3:R=0", "wsclock:window=0", 3),  # 2 is old, but dirty
    ("1,2:R=0:M=1,3:R=0:M=1", "wsclock:window=0", 2),  # the first that was set writing
    ("1:R=0:M=1,2:R=0,3:R=0", "wsclock:window=9", 2),  # none is old
    ("1:R=0:M=1,2:R=0,3:R=0", "wsclock:window=9:fallback=oldest", 1),
    ("1:R=1:M=0,2:R=0:M=1,3:R=1:M=1", "nru:clear=tick", 2),  # class 1 is below class 2
    ("1:R=0:M=1,2:R=1,3:R=0", "nru", 3),
])
def test_the_victim_follows_from_the_preloaded_bits(preload, policy, victim, tmp_path):
    results("9 9", "--policy", policy, "--preload", preload, "--events", tmp_path / "log")
    words = (tmp_path / "log").read_text().split()
    assert [word[1:] for word in words if word[0] in "ew" and word[1:].isdigit()] == [str(victim)]


@pytest.mark.parametrize("scenario", [[], ["--warmup", 77], ["--preload", "3:M=1,99"]], ids=str)
def test_one_pass_of_lru_equals_a_run_at_each_size(scenario, tmp_path):
    """An event log needs a run of its own, so it turns the single pass off."""
    dice = random.Random(1)
    text = "process,page,kind\n" if scenario[:1] != ["--preload"] else "size,page,kind\n"
    text += "".join(f"{dice.randrange(2)},{dice.randrange(9) * dice.randrange(9)},"
                    f"{dice.choice('RRW')}\n" for _ in range(6000))
    options = text, "--policy", "lru,fifo", "--frames", "60,2:70:4,1000", *scenario
    assert results(*options) == results(*options, "--events", tmp_path / "log")
