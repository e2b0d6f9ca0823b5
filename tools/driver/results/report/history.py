"""Goes through the log of a run once, and keeps what the charts and the stepper need."""

from array import array
from collections import defaultdict
from typing import Any, Callable

from .events import Section
from .reasons import is_war, read_terms, strongest
from .recency import Instance
from .steps import Step, choose_stretches, make_step


class Marks:
    """Things that happened to pages, each with the number of the latest fault, from 1."""

    def __init__(self) -> None:
        self.faults = array("L")
        self.pages: list[int] = []

    def add(self, fault: int, page: int) -> None:
        self.faults.append(fault)
        self.pages.append(page)


class WarHistory:
    """An instance of LRU-WAR at each of its evictions."""

    def __init__(self) -> None:
        self.faults = array("L")
        self.working_areas = array("L")
        self.sequential_regions = array("L")
        self.states: list[str] = []


class History:
    def __init__(self, section: Section, steps_allowed: int) -> None:
        self.section = section
        self.base = 16
        self.is_complete = False
        self.fault_count = 0
        self.references = array("L", [0])  # by fault, if the log has them
        self.faults, self.evictions = Marks(), Marks()
        self.arrivals, self.departures = Marks(), Marks()
        self.wars: dict[int, WarHistory] = defaultdict(WarHistory)  # by instance
        self.steps: list[Step] = []
        self.areas: dict[int, str] = {}  # by page, if the log has them
        self.lessons: list[dict[str, Any]] = []  # what had been learnt, at some of the evictions
        self.instances: dict[int, Instance] = defaultdict(lambda: Instance(section.frames))

        stretches = choose_stretches(section, section.count_faults(), steps_allowed)
        self._kept = {fault for stretch in stretches for fault in stretch}
        self._steps_left = 2 * steps_allowed  # evictions with no fault are steps too
        self._number, self._instance = 0, self.instances[0]
        self._faulting: int | None = None  # until the fault has its step
        self._faulter = self._instance
        self._before: dict[str, str] = {}  # the faulter's values, as its hits left them
        self._known: dict[Any, Any] = {}  # one object for each page and word, to save memory
        self._area = ""
        self._terms = {"why": "", "learnt": ""}  # for the next eviction
        self._read()

    @property
    def has_references(self) -> bool:
        return len(self.references) == self.fault_count + 1 > 1

    def _read(self) -> None:
        handlers: dict[str, Callable[[Any], None]] = {
            "hits": lambda pages: self._instance.hit(pages),
            "value": lambda pair: self._instance.values.__setitem__(*pair),
            "area": lambda area: setattr(self, "_area", area),
            "why": lambda text: self._add_terms("why", text),
            "learnt": lambda text: self._add_terms("learnt", text),
            "time": self.references.append,
            "fault": self._fault,
            "evict": lambda page: self._evict(page, is_dirty=False),
            "write-back": lambda page: self._evict(page, is_dirty=True),
            "insert": self._insert,
            "remove": self._remove,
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

    def _fault(self, page: int) -> None:
        self._close_fault()
        if self._area:
            self.areas[page] = self._area
        self.fault_count += 1
        self._faulting, self._faulter = page, self._instance
        self._before = self._instance.values.copy()
        self.faults.add(self.fault_count, self._known.setdefault(page, page))

    def _close_fault(self) -> None:
        if self._faulting is not None:
            self._add_step(self._faulter, None, False, {})

    def _evict(self, page: int, is_dirty: bool) -> None:
        is_for_own_fault = self._faulting is not None and self._instance is self._faulter
        before = self._before if is_for_own_fault else {}
        values = self._instance.values

        if self._number in self.wars or is_war(values):
            war = self.wars[self._number]
            war.faults.append(self.fault_count)
            war.working_areas.append(max(int(values["W"]), int(before.get("W", 0))))
            war.sequential_regions.append(int(values["L"]))
            war.states.append(self._known.setdefault(values["state"], values["state"]))
        if self._terms["learnt"]:
            self.lessons.append({"fault": self.fault_count, "instance": self._number,
                                 "terms": strongest(read_terms(self._terms["learnt"]))})
        self._add_step(self._instance, page, is_dirty, before)
        self._terms = {"why": "", "learnt": ""}
        self.evictions.add(self.fault_count, self._known.setdefault(page, page))
        self._remove(page)

    def _insert(self, page: int) -> None:
        self._close_fault()
        self._instance.insert(page)
        self.arrivals.add(self.fault_count, self._known.setdefault(page, page))

    def _remove(self, page: int) -> None:
        self._instance.remove(page)
        self.departures.add(self.fault_count, self._known.setdefault(page, page))

    def _add_step(self, instance: Instance, victim: int | None, is_dirty: bool,
                  before: dict[str, str]) -> None:
        if self.fault_count in self._kept and (self._faulting is not None or self._steps_left > 0):
            facts: dict[str, Any] = {
                "fault": self.fault_count,
                "reference": self.references[-1] or None,
                "instance": self._number,
                "dirty": is_dirty,
            }
            if victim is not None and self._terms["why"]:
                facts["terms"] = read_terms(self._terms["why"])
            self.steps.append(
                make_step(self.section.policy, instance, facts, self._faulting, victim, before))
            self._steps_left -= 1
        if self._faulting is not None:
            self._faulter.accessed = []
        self._faulting = None
