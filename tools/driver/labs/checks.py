"""The tests that run in the kernel and judge themselves: self tests and programs."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from ..failure import BROKEN, TIMEOUT, Failure
from . import functions
from .lab import Check, Verdict
from .workshop import Run, Workshop, excerpt, how_to_repeat

MOST_IN_ONE_BOOT = 12  # their names must fit in the kernel's option


def find_self_test(tree: Path, name: str) -> str | None:
    """Where it is, and the comment above it, which says what it is after."""
    for path in sorted((tree / "tests" / "kernel").rglob("*.c")):
        source = path.read_text(encoding="utf-8")
        if found := re.search(rf"^(?:SELF|BARE)_TEST\({name}\)", source, re.MULTILINE):
            comment = functions.COMMENT_ABOVE.search(source, 0, found.start())
            reason = " ".join(re.sub(r"/\*|\*/|^ \*", "", comment[0], flags=re.M).split()
                              ) if comment else ""
            return f"The test is in {path.relative_to(tree)}. {reason}".strip()
    return None


@dataclass(frozen=True)
class SelfTest(Check):
    """After a failure the kernel is booted again, so a panic costs no other test its points."""

    name: str
    policy: str | None = None

    def title(self) -> str:
        return self.name.replace("_", " ") + (f" ({self.policy})" if self.policy else "")

    def prepare(self, tree: Path, seed: int) -> None:
        if not find_self_test(tree, self.name):
            raise Failure(f"tests/kernel has no test {self.name}; bring "
                          "tools/driver/labs/catalog.py up to date", BROKEN)

    def words(self, names: list[str]) -> list[str]:
        return ["selftest", "--kernel-option", f"test={','.join(names)}",
                *(["--kernel-option", f"policy={self.policy}"] if self.policy else [])]

    def run_with(self, later: Sequence[Check], workshop: Workshop) -> list[Verdict]:
        """The self tests that follow share this one's boot, up to the first that fails."""
        tests = [self]
        for check in later[:MOST_IN_ONE_BOOT - 1]:
            if not isinstance(check, SelfTest) or check.policy != self.policy:
                break
            tests.append(check)
        run = workshop.faultline(self.words([test.name for test in tests]))
        if run.status == 0:
            return [Verdict(True)] * len(tests)
        passed = len(re.findall(r"^ok \d+ - ", run.output, re.MULTILINE))
        if passed >= len(tests) > 1:  # the kernel failed as it shut down, so any may be the cause
            return self.run_with([], workshop)
        passed = min(passed, len(tests) - 1)
        return [*[Verdict(True)] * passed, tests[passed].failure(run, workshop)]

    def failure(self, run: Run, workshop: Workshop) -> Verdict:
        failed_checks = list(dict.fromkeys(re.findall(r"^# (.*)", run.output, re.MULTILINE)))
        trouble = "" if failed_checks and run.status == 1 else run.trouble()
        if "is not written yet" in trouble and not failed_checks:
            return Verdict(False, trouble)
        return Verdict(False, "\n".join(filter(None, [
            excerpt("\n".join(failed_checks[:6])), trouble,
            find_self_test(workshop.root, self.name), how_to_repeat(self.words([self.name]))])))


@dataclass(frozen=True)
class Program(Check):
    """The bundled programs check their own pages, and the kernel checks for leaks at the end."""

    command: str
    frames: int
    policy: str = "lru"
    typed: str = ""
    prints: str = ""

    def title(self) -> str:
        return f"{self.typed or self.command} runs in {self.frames} frames under {self.policy}"

    def run(self, workshop: Workshop) -> Verdict:
        words = ["run", "--policy", self.policy, "--frames", str(self.frames), "--",
                 *self.command.split()]
        run = workshop.faultline(words, self.typed and self.typed + "\n")
        said = re.split(r"^\S+, \d+ frames: exit status", run.errors, flags=re.MULTILINE)[0]
        if run.status in (BROKEN, TIMEOUT):
            problem = run.trouble()
        elif run.status:
            problem = f"expected exit status 0, found {run.status}\n{excerpt(said)}".strip()
        elif self.prints not in run.output:
            problem = f"expected it to print {self.prints!r}, found:\n{excerpt(run.output + said)}"
        else:
            return Verdict(True)
        if "is not written yet" in problem:
            return Verdict(False, problem)
        return Verdict(False, f"{problem}\n{how_to_repeat(words, self.typed)}")


@dataclass(frozen=True)
class Comparison(Check):
    """A program's faults under a policy, as a share of those under LRU."""

    command: str
    frames: int
    policy: str
    most_percent: int

    def title(self) -> str:
        return f"{self.command} has at most {self.most_percent}% of LRU's faults"

    def run(self, workshop: Workshop) -> Verdict:
        faults = []
        for policy in ("lru", self.policy):
            run, saved = workshop.with_json(["run", "--policy", policy, "--frames",
                                             str(self.frames), "--", *self.command.split()])
            if run.status:
                return Verdict(False, run.trouble())
            faults.append(saved["counters"]["faults"])
        percent = 100 * faults[1] / max(faults[0], 1)
        return Verdict(percent <= self.most_percent,
                       f"in {self.frames} frames lru has {faults[0]} faults and {self.policy} has "
                       f"{faults[1]}, which is {percent:.0f}%")


@dataclass(frozen=True)
class Crowd(Check):
    """Copies of a program that do not fit together. The CPU must stay busy, and none may starve."""

    command: str
    load_control: str
    latency: int
    copies: int = 6
    frames: int = 64
    least_busy_percent: int = 75
    most_reloads_suspended: int = 50

    def title(self) -> str:
        return f"{self.copies} copies of {self.command} do not thrash under {self.load_control}"

    def run(self, workshop: Workshop) -> Verdict:
        words = ["run", "--policy", "lru", "--frames", str(self.frames), "--disk-latency",
                 str(self.latency), "--load-control", self.load_control, "--kernel-option",
                 f"copies={self.copies}", "--", *self.command.split()]
        run, saved = workshop.with_json(words)
        if run.status:
            return Verdict(False, f"{run.trouble()}\n{how_to_repeat(words)}")
        busy = 100 * saved["busy_us"] // max(saved["elapsed_us"], 1)
        reloads = max(process["longest_suspension_us"] for process in saved["processes"]) // (
            self.frames * self.latency)
        if busy >= self.least_busy_percent and reloads <= self.most_reloads_suspended:
            return Verdict(True)
        return Verdict(False, "\n".join([
            f"the CPU was busy for {busy}% of the time; it must be {self.least_busy_percent}%",
            f"the longest suspension took {reloads} reloads; expected "
            f"{self.most_reloads_suspended} at most", how_to_repeat(words)]))
