"""Compares what a student's code does with a trace, fault by fault, with what the real one did."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from .. import simulator
from ..failure import Failure
from ..results.report.events import read_sections
from . import traces
from .lab import Check, Verdict
from .workshop import Workshop, how_to_repeat

SHOWN_HITS = 12


@dataclass
class Fault:
    page: int
    reference: int
    hits: list[int]  # reported since the fault before
    state: dict[str, str]  # the policy's values, once it has chosen
    victims: list[tuple[int, bool]] = field(default_factory=list)  # and whether each was dirty

    def outcome(self) -> str:
        victims = [f"{'dirty' if is_dirty else 'clean'} page {page}"
                   for page, is_dirty in self.victims]
        return f"a fault on page {self.page} that evicts {' and '.join(victims) or 'nothing'}"


def read_faults(log: Path, first_touches: list[int] | None = None) -> list[Fault]:
    """The kernel logs addresses. The order of first touches gives them the trace's numbers."""
    faults: list[Fault] = []
    numbers: dict[int, int] = {}
    hits: list[int] = []
    state: dict[str, str] = {}
    reference = 0
    for kind, what in read_sections(log, "")[-1].events():
        if kind == "time":
            reference = what
        elif kind == "hits":
            hits += [numbers.get(page, page) for page in what]
        elif kind == "value":
            state[what[0]] = what[1]
        elif kind == "fault":
            if first_touches and len(numbers) < len(first_touches):
                numbers.setdefault(what, first_touches[len(numbers)])
            faults.append(Fault(numbers.get(what, what), reference, hits, dict(state)))
            hits = []
        elif kind in ("evict", "write-back") and faults:
            faults[-1].victims.append((numbers.get(what, what), kind == "write-back"))
            faults[-1].state = dict(state)
    return faults


def listed(hits: list[int]) -> str:
    return " ".join(map(str, hits[:SHOWN_HITS])) + " ..." * (len(hits) > SHOWN_HITS) or "none"


def earlier_sign(expected: list[Fault], found: list[Fault]) -> list[str]:
    """A wrong hit or state is a fault in itself, and often the cause of a later wrong victim."""
    for number, (right, theirs) in enumerate(zip(expected, found), 1):
        place = f"at fault {number} (reference {right.reference})"
        if right.hits != theirs.hits:
            return [f"The hits reported first differ {place}:",
                    f"  expected  {listed(right.hits)}", f"  found     {listed(theirs.hits)}"]
        if right.state != theirs.state:
            return [f"The policy's state first differs {place}:"] + [
                f"  {name}: expected {value}, found {theirs.state.get(name)}"
                for name, value in right.state.items() if value != theirs.state.get(name)]
    return []


def first_difference(expected: list[Fault], found: list[Fault]) -> list[str]:
    for number, (right, theirs) in enumerate(zip(expected, found), 1):
        if (right.page, right.victims) != (theirs.page, theirs.victims):
            return [f"The victim first differs at fault {number} (reference {right.reference}):",
                    f"  expected  {right.outcome()}", f"  found     {theirs.outcome()}",
                    *earlier_sign(expected[:number], found)]
    return []


def wrong_counters(expected: dict[str, int], found: dict[str, int]) -> list[str]:
    """The simulator reads no page table, so it has no opinion on ptes_scanned."""
    return [f"{name}: expected {count}, found {found.get(name)}" for name, count in expected.items()
            if name != "ptes_scanned" and found.get(name) != count]


@dataclass(frozen=True)
class Decisions(Check):
    """`where` is kernel, or a view of the simulator: exact or sampled."""

    policy: str
    trace: traces.Trace
    frames: int
    where: str = "exact"

    @property
    def view(self) -> str:
        return "sampled" if self.where == "kernel" else self.where

    def title(self) -> str:
        place = "in the kernel" if self.where == "kernel" else f"{self.view} view"
        return f"{self.policy} on {traces.name_of(self.trace)}, {self.frames} frames, {place}"

    def expected(self, suffix: str) -> str:
        policy = self.policy.replace(":", "-").replace("=", "")
        name = f"{traces.name_of(self.trace)}-{policy}-{self.frames}-{self.view}"
        return f"labs/expected/{name}.{suffix}"

    def prepare(self, tree: Path, seed: int) -> None:
        (tree / "labs" / "expected").mkdir(exist_ok=True)
        flags = [*simulator.plan_flags(self.policy, [self.frames]), f"--view={self.view}",
                 f"--events={tree / self.expected('events')}"]
        (result,) = simulator.simulate(traces.write(self.trace, tree, seed), flags, quiet=True)
        (tree / self.expected("json")).write_text(json.dumps(result["counters"], indent=1) + "\n")

    def words(self) -> list[str]:
        command = ["replay"] if self.where == "kernel" else ["sim", "--view", self.view]
        return [*command, traces.path_of(self.trace), "--policy", self.policy, "--frames",
                str(self.frames)]

    def problems(self, workshop: Workshop, is_logged: bool) -> list[str]:
        log = workshop.new_file()
        run, saved = workshop.with_json([*self.words(), *([f"--events={log}"] * is_logged)])
        if run.status:
            return [run.trouble()]
        problems = wrong_counters(json.loads((workshop.root / self.expected("json")).read_bytes()),
                                  saved["results"][0]["counters"])
        if not is_logged:
            return problems
        expected = read_faults(workshop.root / self.expected("events"))
        first_touches = list(dict.fromkeys(fault.page for fault in expected))
        log = workshop.written(log)
        try:
            found = read_faults(log, first_touches if self.where == "kernel" else None)
        except (Failure, IndexError):
            return ["the event log is damaged: something wrote over the policy's memory", *problems]
        return first_difference(expected, found) or problems + earlier_sign(expected, found)

    def run(self, workshop: Workshop) -> Verdict:
        problems = self.problems(workshop, is_logged=True)
        if not problems and self.where != "kernel" and self.policy.startswith("lru-war"):
            # It takes short cuts when nobody watches, so that path needs a run of its own.
            problems = self.problems(workshop, is_logged=False)
        if not problems:
            return Verdict(True)
        if "is not written yet" in problems[0]:
            return Verdict(False, problems[0])
        if self.where == "kernel":
            return Verdict(False, "\n".join([*problems, how_to_repeat(self.words())]))
        if self.trace is traces.textbook:
            return Verdict(False, "\n".join([*problems, how_to_repeat(
                ["explain", *self.words()[1:]]), "It draws the frames at each reference."]))
        return Verdict(False, "\n".join([
            *problems, how_to_repeat([*self.words(), "--events", "build/found.events"]),
            f"and compare that log with {self.expected('events')}; see docs/events.md"]))
