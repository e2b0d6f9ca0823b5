"""A program under Linux, in a control group of few pages, with each of Linux's settings."""

from itertools import product
from typing import NamedTuple

from .guest import Guest

RECLAIMERS = {"classic": "n", "MGLRU": "y"}
# Microseconds between the wakings of confine, each of which flushes the TLB.
WAKINGS = {"": 20000, ", flushed": 500}


class Count(NamedTuple):
    reads: int  # pages, from swap and from files
    swap_ins: int
    writes: int  # to swap
    resident: int
    setting: str = ""

    @property
    def transfers(self) -> int:
        return self.reads + self.writes


class Confined(NamedTuple):
    linux: Guest
    limit: int | None  # pages. With none there is no control group, whose charges cost Linux time
    command: str
    root: str = "/"
    preparation: str = "true"  # a command to run before each time

    def start_with(self, reclaimer: str, waking: int) -> str:
        """Prepares Linux, and returns the line that runs the program."""
        self.linux.run(f"echo {RECLAIMERS[reclaimer]} >/sys/kernel/mm/lru_gen/enabled")
        self.linux.numbers(f"{self.preparation}; echo status $?", r"status (0)")
        if self.limit is None:
            return self.command
        return f"confine {self.limit} {waking} {self.root} {self.command}"

    def count_with(self, reclaimer: str, waking: str) -> Count:
        (swap_ins, reads, writes, resident), = self.linux.numbers(
            f"{self.start_with(reclaimer, WAKINGS[waking])} >/dev/null",
            r"status 0 swap-ins (\d+) reads (\d+) writes (\d+) resident (\d+)")
        return Count(reads, swap_ins, writes, resident, reclaimer + waking)

    def with_each_setting(self) -> list[Count]:
        return [self.count_with(*setting) for setting in product(RECLAIMERS, WAKINGS)]

    def at_its_best(self) -> Count:
        """With the setting that reads the fewest pages."""
        return min(self.with_each_setting())

    def microseconds(self, reclaimer: str, timer: str = "") -> float:
        """With no watcher beside it, whose wakings would cost Linux time."""
        return self.linux.microseconds_a_fault(timer + self.start_with(reclaimer, 0))
