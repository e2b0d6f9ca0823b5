"""
Goes through the log of a run once, and keeps what the charts and the stepper need.

Its clock counts misses. A miss is what a policy takes for a fault: a real one, or the first use of
a page that was read ahead.
"""

from array import array
from collections import defaultdict
from typing import Any, Callable

from . import reasons
from .events import Section
from .reasons import is_war, read_terms, strongest
from .recency import Instance
from .steps import Step, choose_stretches, make_step
from .transfers import Transfers, Waiting


class Marks:
    """Things that happened to pages, each with the number of the latest miss, from 1."""

    def __init__(self) -> None:
        self.misses = array("L")
        self.pages: list[int] = []

    def __len__(self) -> int:
        return len(self.pages)

    def add(self, miss: int, page: int) -> None:
        self.misses.append(miss)
        self.pages.append(page)


class WarHistory:
    """An instance of LRU-WAR at each of its evictions."""

    def __init__(self) -> None:
        self.misses = array("L")
        self.working_areas = array("L")
        self.sequential_regions = array("L")
        self.states: list[str] = []


class History:
    def __init__(self, section: Section, steps_allowed: int) -> None:
        self.section = section
        self.base = 16
        self.is_complete = False
        self.miss_count = 0
        self.references = array("L", [0])  # by miss, if the log has them
        self.faults, self.evictions = Marks(), Marks()
        self.arrivals, self.departures = Marks(), Marks()
        self.read_ahead, self.first_uses, self.wasted = Marks(), Marks(), Marks()
        self.waits_ended, self.cleaned = Marks(), Marks()
        self.wars: dict[int, WarHistory] = defaultdict(WarHistory)  # by instance
        self.steps: list[Step] = []
        self.areas: dict[int, str] = {}  # by page, if the log has them
        self.lessons: list[dict[str, Any]] = []  # what had been learnt, at some of the evictions
        self.instances: dict[int, Instance] = defaultdict(lambda: Instance(section.frames))

        stretches = choose_stretches(section, section.count_misses(), steps_allowed)
        self._kept = {fault for stretch in stretches for fault in stretch}
        self._steps_left = 2 * steps_allowed  # evictions with no fault are steps too
        self._number, self._instance = 0, self.instances[0]
        self._faulting: int | None = None  # until the fault has its step
        self._faulter = self._instance
        self._before: dict[str, str] = {}  # the faulter's values, as its hits left them
        self._known: dict[Any, Any] = {}  # one object for each page and word, to save memory
        self._area = ""
        self._terms = {"why": "", "learnt": ""}  # for the next eviction
        self._frames = section.frames  # M; an instance's capacity leaves out the waiting pages
        self._is_first_use = False
        self._waiting = Waiting()
        self._transfers = Transfers.empty()  # of the latest step, or of the open miss's
        self._faultless: list[Step] = []  # the evictions since the latest miss had its step
        self._read()

    @property
    def fault_count(self) -> int:
        return len(self.faults)

    @property
    def has_references(self) -> bool:
        return len(self.references) == self.miss_count + 1 > 1

    def _read(self) -> None:
        handlers: dict[str, Callable[[Any], None]] = {
            "hits": lambda pages: self._instance.hit(pages),
            "value": lambda pair: self._instance.values.__setitem__(*pair),
            "area": lambda area: setattr(self, "_area", area),
            "why": lambda text: self._add_terms("why", text),
            "learnt": lambda text: self._add_terms("learnt", text),
            "time": self.references.append,
            "fault": self._fault,
            "first-use": self._first_use,
            "ahead": self._read_ahead,
            "wasted": self._waste,
            "left": self._end_wait,
            "cleaned": self._clean,
            "frames": self._resize,
            "version": lambda _: None,
            "evict": lambda page: self._evict(page, is_dirty=False),
            "write-back": lambda page: self._evict(page, is_dirty=True),
            "insert": self._insert,
            "remove": self._take_away,
            "instance": self._switch,
            "capacity": lambda frames: setattr(self._instance, "capacity", frames),
            "base": lambda base: setattr(self, "base", base),
            "end": lambda _: setattr(self, "is_complete", True),
        }
        try:
            for kind, detail in self.section.events():
                handlers[kind](detail)
        except (KeyError, OverflowError, ValueError):
            raise self.section.damaged(f"after fault {self.fault_count} it names a page that is "
                                       "not resident, or a number out of range") from None
        self._close_fault()

    def _switch(self, number: int) -> None:
        self._number, self._instance = number, self.instances[number]

    def _add_terms(self, kind: str, text: str) -> None:
        self._terms[kind] += text

    def _mark(self, marks: Marks, page: int) -> None:
        marks.add(self.miss_count, self._known.setdefault(page, page))

    def _note_area(self, page: int) -> None:
        if self._area:
            self.areas[page] = self._area

    def _miss(self, page: int, is_first_use: bool) -> None:
        self._close_fault()
        self._note_area(page)
        self.miss_count += 1
        self._faulting, self._faulter, self._is_first_use = page, self._instance, is_first_use
        self._before = self._instance.values.copy()
        self._faultless = []
        if self.miss_count - 1 in self._kept or self.miss_count in self._kept:
            self._transfers = Transfers.empty()

    def _fault(self, page: int) -> None:
        self._miss(page, is_first_use=False)
        self._mark(self.faults, page)

    def _first_use(self, page: int) -> None:
        self._miss(page, is_first_use=True)
        self._mark(self.first_uses, page)
        self._end_wait(page)

    def _read_ahead(self, page: int) -> None:
        """Only now is it plain what the evictions before it were for."""
        while self._faultless:
            facts = self._faultless.pop().facts
            facts["why"] = reasons.for_reading_ahead(self.section.policy, facts)
        self._note_area(page)
        self._mark(self.read_ahead, page)
        self._waiting.add(page)
        self._transfers.ahead.add(page)

    def _end_wait(self, page: int) -> None:
        self._waiting.remove(page)
        self._mark(self.waits_ended, page)

    def _waste(self, page: int) -> None:
        self._end_wait(page)
        self._mark(self.wasted, page)
        self._transfers.wasted.add(page)

    def _clean(self, page: int) -> None:
        self._mark(self.cleaned, page)
        self._transfers.cleaned.add(page)

    def _resize(self, frames: int) -> None:
        self._frames, self._faultless = frames, []

    def _close_fault(self) -> None:
        if self._faulting is not None:
            self._add_step(self._faulter, None, False, {})

    def _evict(self, page: int, is_dirty: bool) -> None:
        is_for_own_fault = self._faulting is not None and self._instance is self._faulter
        before = self._before if is_for_own_fault else {}
        values = self._instance.values

        if self._number in self.wars or is_war(values):
            war = self.wars[self._number]
            war.misses.append(self.miss_count)
            war.working_areas.append(max(int(values["W"]), int(before.get("W", 0))))
            war.sequential_regions.append(int(values["L"]))
            war.states.append(self._known.setdefault(values["state"], values["state"]))
        if self._terms["learnt"]:
            self.lessons.append({"fault": self.miss_count, "instance": self._number,
                                 "terms": strongest(read_terms(self._terms["learnt"]))})
        self._add_step(self._instance, page, is_dirty, before)
        self._terms = {"why": "", "learnt": ""}
        self._mark(self.evictions, page)
        self._remove(page)

    def _insert(self, page: int) -> None:
        self._close_fault()
        self._instance.insert(page)
        self._mark(self.arrivals, page)

    def _remove(self, page: int) -> None:
        self._instance.remove(page)
        self._mark(self.departures, page)

    def _take_away(self, page: int) -> None:
        """If it gives a fault the room that the policy lacked, the kernel has chosen a victim."""
        if (self._faulting is not None and len(self.instances) == 1
                and len(self._instance) >= self._instance.capacity):
            self._add_step(self._instance, page, None, {})
            self._mark(self.evictions, page)
        self._remove(page)

    def _add_step(self, instance: Instance, victim: int | None, is_dirty: bool | None,
                  before: dict[str, str]) -> None:
        """`is_dirty` is None for a victim that the policy did not choose: the log does not say."""
        if self.miss_count in self._kept and (self._faulting is not None or self._steps_left > 0):
            facts: dict[str, Any] = {
                "fault": self.miss_count,
                "reference": self.references[-1] or None,
                "instance": self._number,
                "dirty": is_dirty,
            }
            if victim is not None and self._terms["why"]:
                facts["terms"] = read_terms(self._terms["why"])
            if self._faulting is None:
                self._transfers = Transfers.empty()
            if self.read_ahead:
                facts |= {"faults": self.fault_count, "isFirstUse": self._is_first_use}
            if self.read_ahead and len(self.instances) == 1:
                facts["reserve"] = max(0, self._frames - instance.capacity)
            transfers = self._transfers._replace(waiting=self._waiting.now())
            self.steps.append(make_step(self.section.policy, instance, facts, self._faulting,
                                        victim, before, transfers))
            if self._faulting is None:
                self._faultless.append(self.steps[-1])
            self._steps_left -= 1
        if self._faulting is not None:
            self._faulter.accessed = []
        self._faulting = None
