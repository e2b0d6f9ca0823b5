"""make lab-mutants: grades mechanically changed copies of each lab's solution."""

import argparse
import hashlib
import json
import os
import random
import re
import subprocess
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from queue import SimpleQueue
from typing import Iterator, NamedTuple

from driver import home
from driver.failure import BROKEN, Failure
from driver.labs import catalog, compiled, functions, grading, marks, skeleton, templates
from driver.labs.lab import Lab
from driver.labs.workshop import LEAST_CPU_SECONDS, Workshop
from driver.results.layout import columns, markdown
from driver.saving import files

from . import mutation
from .tables import put_in_manual

REASONS = home.ROOT / "labs" / "answers" / "survivors.txt"
PATIENCE = 300  # seconds by the clock. An endless test is stopped by its CPU time long before
CAUGHT, LATE, SURVIVED, INVALID = "caught", "caught in a later step", "survived", "does not compile"


class Case(NamedTuple):
    name: str
    step: int
    path: str
    source: str


class Outcome(NamedTuple):
    fate: str
    code: str = ""  # a digest of the machine code
    source: str = ""  # and one of the solution that was mutated


def steps_with_helpers(lab: Lab, path: str, source: str) -> dict[str, int]:
    """A helper that students do not get belongs to the first step that needs it."""
    steps = skeleton.steps_by_function(lab, path)
    helpers = {*functions.find_all(source)} - {*functions.find_all(
        skeleton.derive(lab, path, source))}
    for name, step in list(steps.items()):
        for helper in sorted(functions.reached_from(source, name, helpers) & helpers):
            steps.setdefault(helper, step)
    return steps


def cases_of(lab: Lab) -> Iterator[Case]:
    headers = [path.read_text() for folder in ("base", "mm")
               for path in sorted((home.ROOT / folder).rglob("*.h"))]
    for path in lab.files:
        source = (home.ROOT / path).read_text()
        constants = mutation.constants_in([*headers, source])
        for function, step in steps_with_helpers(lab, path, source).items():
            for mutant in mutation.mutants(source, function, constants):
                yield Case(mutant.name, step, path, mutant.source)


def reasons() -> dict[str, str]:
    """In the file, one or more mutants' names are followed by an indented reason."""
    groups = re.findall(r"((?:^[^\s#].*\n)+)((?:^ +.*\n)+)", REASONS.read_text(), re.MULTILINE)
    return {name: " ".join(reason.split()) for names, reason in groups
            for name in names.splitlines()}


class Bench:
    """One tree, used for one mutant after another, so that only one file is compiled for each."""

    def __init__(self, lab: Lab, stack: ExitStack) -> None:
        self.lab = lab
        self.solution = {path: (home.ROOT / path).read_bytes() for path in lab.files}
        root = stack.enter_context(templates.copy_of(templates.for_lab(lab, 1)))
        self.workshop = Workshop(root, PATIENCE, None)
        self.strip = compiled.run(["make", "-s", "cross-command"]).split()[0][:-3] + "strip"
        grading.put_files(self.solution, root)
        if (build := self.workshop.build(1)).status:
            raise Failure(f"the solution of {lab.name} does not build: {build.errors}", BROKEN)
        self.original = {path: self.machine_code(path) for path in lab.files}
        # Linking is twice as fast without the debugging information.
        subprocess.run([self.strip, "-g", *(root / "build" / "cross").rglob("*.o")], check=True)
        self.workshop.cpu_seconds = LEAST_CPU_SECONDS

    def machine_code(self, path: str) -> str:
        built = self.workshop.root / "build" / "cross" / path.replace(".c", ".o")
        subprocess.run([self.strip, "-g", built, "-o", self.workshop.scratch / "code"], check=True)
        return hashlib.sha256((self.workshop.scratch / "code").read_bytes()).hexdigest()[:16]

    def first_failure(self, first_step: int) -> int | None:
        for number in sorted(marks.steps_of(self.lab, None), key=lambda n: (n < first_step, n)):
            if not all(each.passed for each in marks.verdicts(self.lab.steps[number - 1],
                                                              self.workshop)):
                return number
        return None

    def try_out(self, case: Case, known: dict[str, str]) -> Outcome:
        grading.put_files(self.solution | {case.path: case.source.encode()}, self.workshop.root)
        if self.workshop.build(1).status:
            return Outcome(INVALID)
        code = self.machine_code(case.path)
        if code == self.original[case.path]:
            return Outcome(INVALID, code)
        if code not in known:
            step = self.first_failure(case.step)
            known[code] = SURVIVED if not step else CAUGHT if step <= case.step else LATE
        return Outcome(known[code], code)


def grade_mutants(lab: Lab, cases: list[Case], jobs: int) -> Iterator[tuple[str, Outcome]]:
    benches: SimpleQueue[Bench] = SimpleQueue()
    known: dict[str, str] = {}

    def try_out(case: Case) -> tuple[str, Outcome]:
        bench = benches.get()
        try:
            return case.name, bench.try_out(case, known)
        finally:
            benches.put(bench)

    with ExitStack() as stack:
        for _ in range(jobs):
            benches.put(bench := Bench(lab, stack))
        if step := bench.first_failure(1):
            raise Failure(f"the solution itself fails step {step} of {lab.name}", BROKEN)
        yield from stack.enter_context(grading.workers(jobs)).map(try_out, cases)


def read_outcomes(path: Path) -> dict[str, Outcome]:
    try:
        return {name: Outcome(*fields) for name, fields in json.loads(path.read_text()).items()}
    except (FileNotFoundError, ValueError):
        return {}


def study(lab: Lab, options: argparse.Namespace) -> dict[str, Outcome]:
    """Each outcome is saved as it comes, for --only. It holds while the solution is the same."""
    cases = list(cases_of(lab))
    if options.sample:
        cases = random.Random(options.seed).sample(cases, min(options.sample, len(cases)))
    saved = home.BUILD / "labs" / f"mutants-{lab.name}.json"
    source = hashlib.sha256(b"".join(path.read_bytes() for path in [
        Path(mutation.__file__), *(home.ROOT / name for name in lab.files)])).hexdigest()[:16]
    outcomes = {name: outcome for name, outcome in read_outcomes(saved).items()
                if outcome.source == source}
    settled: dict[str, list[str]] = {"all": [], "survivors": [CAUGHT, INVALID],
                                     "new": [CAUGHT, INVALID, LATE, SURVIVED]}
    waiting = [case for case in cases
               if outcomes.get(case.name, Outcome("")).fate not in settled[options.only]]
    for name, outcome in grade_mutants(lab, waiting, options.jobs) if waiting else []:
        outcomes[name] = outcome._replace(source=source)
        files.save(saved, json.dumps(outcomes, indent=0))
    return {case.name: outcomes[case.name] for case in cases}


def summary(lab: Lab, outcomes: dict[str, Outcome]) -> list[str]:
    """Mutants with the same machine code count once."""
    fates = Counter({outcome.code: outcome.fate for outcome in outcomes.values()
                     if outcome.fate != INVALID}.values())
    total = sum(fates.values())
    share = 100 * (fates[CAUGHT] + fates[LATE]) / max(total, 1)
    return [lab.name, *map(str, (total, fates[CAUGHT], fates[LATE], fates[SURVIVED])),
            f"{share:.1f}%"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lab", default=",".join(lab.name for lab in catalog.LABS))
    parser.add_argument("--sample", type=int, help="so many of each lab's mutants")
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--only", choices=["all", "survivors", "new"], default="all",
                        help="takes the other outcomes from the last run")
    options = parser.parse_args()
    rows = [["lab", "mutants", "caught in their step", "caught later", "survived", "lose points"]]
    harmless, unexplained = reasons(), 0
    for lab in map(catalog.find, options.lab.split(",")):
        outcomes = study(lab, options)
        rows.append(summary(lab, outcomes))
        for name, (fate, *_) in outcomes.items():
            if fate in (LATE, SURVIVED):
                reason = harmless.get(name, "NOT EXPLAINED") if fate == SURVIVED else ""
                unexplained += reason == "NOT EXPLAINED"
                print(f"{lab.name}, {name}\n    {fate}{reason and ': '}{reason}", flush=True)
    print(f"\n{columns(rows)}")
    put_in_manual("mutants", markdown(rows, 1))
    if unexplained:
        print(f"{unexplained} survivors need a test, or a reason in {REASONS.name}")
    return 1 if unexplained else 0
