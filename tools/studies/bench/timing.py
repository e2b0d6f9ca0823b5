"""Measures things in turns, so that the host's moods fall on all of them alike."""

import os
import platform
import re
import resource
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import Callable, Mapping, NamedTuple

ROUNDS = 9


class Figure(NamedTuple):
    median: float
    least: float
    most: float

    def __str__(self) -> str:
        if self.least == self.most:
            return short(self.median)
        return f"{short(self.median)} ({short(self.least)} to {short(self.most)})"


def uses_cpu_time() -> bool:
    """CLOCK=cpu is for a busy host: it leaves out the time that other programs took."""
    clock = os.environ.get("CLOCK") or "wall"
    if clock not in ("wall", "cpu"):
        sys.exit(f"CLOCK is {clock!r}; give wall or cpu")
    return clock == "cpu"


def processor_seconds() -> float:
    """Of the children that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def now() -> float:
    return processor_seconds() if uses_cpu_time() else time.perf_counter()


def host() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return f"{os.cpu_count()} cores ({model[1] if model else platform.machine()})"


def conditions(rounds: int) -> str:
    """What a table of times must say about how it was made."""
    version = subprocess.run(["qemu-system-i386", "-version"], capture_output=True, text=True)
    return (f"{'CPU time on a busy host' if uses_cpu_time() else 'Wall time'}, "
            f"{f'medians of {rounds} rounds' if rounds > 1 else 'one round'}; {host()}, "
            f"QEMU {version.stdout.split()[3]}.")


def short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def in_turns(measures: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, Figure]:
    """A first round warms the caches and the emulator's translations, and does not count."""
    table = [[measure() for measure in measures.values()] for _ in range(rounds + 1)]
    return {name: Figure(median(values), min(values), max(values))
            for name, values in zip(measures, zip(*table[1:]))}


def whole_number(name: str, position: int, usual: int) -> int:
    """Make's setting of this name, which is an empty argument if it was not given."""
    text = "".join(sys.argv[position:position + 1]) or str(usual)
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        sys.exit(f"{name} is {text!r}; give a whole number, 1 or more")
    return int(text)


def chosen_work(parts: list[str]) -> tuple[int, list[str]]:
    """Make's ROUNDS and PARTS, from the command line."""
    chosen = ",".join(sys.argv[2:]).split(",") if sys.argv[2:] else parts
    if not set(chosen) <= set(parts):
        sys.exit(f"PARTS is a list of these, with commas: {', '.join(parts)}")
    return whole_number("ROUNDS", 1, ROUNDS), chosen
