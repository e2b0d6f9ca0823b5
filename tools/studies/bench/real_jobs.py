"""Real programs in half of their pages, under Linux and Faultline: pages read, and time."""

import shlex
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from driver import home
from driver.guest import root as roots
from driver.guest.workload import write_archive
from driver.jobs import launch

from .. import busybox
from ..command import frames_filled, run
from . import guest
from .confined import RECLAIMERS, Confined, Count
from .guest import Guest
from .timing import Figure, in_turns

BUSYBOX_JOBS = ["sort", "bzip2"]
DEBIAN_JOBS = ["gnuplot", "cc1", "xz"]
POLICIES = ["lru", "lru-war", "adaptive", "learned", "learned:bonus=0"]
MIB = 768  # Linux holds the root three times over while it starts
IMAGE_SLACK_KIB = 16384


@dataclass(eq=False)
class Program:
    name: str
    root: Path
    words: list[str]
    inputs: list[Path]

    def operands(self) -> list[str]:
        return ["--root", str(self.root), *(f"--file={path}" for path in self.inputs),
                "--", *self.words]


class Contest(NamedTuple):
    """Linux with one setting, and Faultline in as many frames as Linux then held."""

    linux: Count
    ours: dict[str, Count]  # by policy


class Outcome(NamedTuple):
    reading: Contest  # with the setting in which Linux reads the fewest pages
    swapping: Contest  # and with that in which it swaps in the fewest
    moving: Contest  # and reads and writes the fewest
    seconds: dict[str, Figure]  # by policy, and by Linux's reclaimer
    code_outside: Contest | None  # when Linux's code stays in memory outside the limit


def title(name: str) -> str:
    return f"BusyBox `{name}`" if name in BUSYBOX_JOBS else f"`{name}`"


def prepare(name: str, folder: Path) -> Program:
    """The inputs go where Linux's archive is made from."""
    inputs = folder / "linux" / "inputs"
    inputs.mkdir(parents=True)
    if name in DEBIAN_JOBS:
        root = launch.root_of(name)
        assert root
        return Program(name, root, launch.command_of(name, root), launch.write_inputs(name, inputs))
    (folder / "root" / "bin").mkdir(parents=True)
    shutil.copy(busybox.BUSYBOX, folder / "root" / "bin")
    busybox.write_inputs(inputs)
    return Program(name, folder / "root", ["busybox", *busybox.JOBS[name]], [inputs / "text"])


def machines(program: Program, folder: Path, line: str = "") -> tuple[guest.System, guest.System]:
    """Faultline and Linux, each with the program's root. `line` is for Linux."""
    archives = [folder / "root.tar", folder / "inputs.tar"]
    roots.pack(program.root, archives[0])
    write_archive(archives[1], {}, {path.name: str(path) for path in program.inputs})
    kib = sum(path.stat().st_size for path in archives) * 5 // 4 // 1024 + IMAGE_SLACK_KIB
    subprocess.run(["/sbin/mke2fs", "-q", "-t", "ext2", "-b", "4096", "-i", "8192", "-d",
                    program.root, folder / "linux" / "root.ext2", f"{kib}k"],
                   check=True, stdout=subprocess.DEVNULL)
    return guest.faultline("swap=32768", MIB, archives), guest.linux(line, MIB, folder / "linux")


@cache
def count_ours(program: Program, policy: str, frames: int) -> Count:
    """Faultline's counts are the same every time, so it runs once."""
    counters = run("--policy", policy, "--frames", str(frames), *program.operands())["counters"]
    return Count(counters["swap_ins"] + counters["file_reads"], counters["swap_ins"],
                 counters["writebacks"], frames)


def contest(program: Program, linux: Count) -> Contest:
    return Contest(linux, {policy: count_ours(program, policy, linux.resident)
                           for policy in POLICIES})


def time_ours(ours: Guest, frames: int, command: str) -> float:
    return ours.microseconds_under("lru-war", frames, f"faults job {command}") / 1e6


def time_linux(theirs: Confined, reclaimer: str) -> float:
    return theirs.microseconds(reclaimer, "faults job ") / 1e6


def measure(name: str, rounds: int) -> Outcome:
    with home.scratch(guest.BENCH) as folder:
        program = prepare(name, folder)
        command, limit = shlex.join(program.words), frames_filled(program.operands()) // 2
        our_machine, their_machine = machines(program, folder)
        with Guest(their_machine.for_counting()) as linux:
            theirs = Confined(linux, limit, command, "/job", "uncache /job")
            counts = theirs.with_each_setting()
            best = min(counts)
            uneven = theirs._replace(preparation="uncache /job; cat /job/bin/busybox >/dev/null")
            outside = uneven.at_its_best() if name in BUSYBOX_JOBS else None
        with Guest(our_machine) as ours, Guest(their_machine) as linux:
            theirs = theirs._replace(linux=linux)
            seconds = in_turns(
                {"lru-war": partial(time_ours, ours, best.resident, command),
                 **{each: partial(time_linux, theirs, each) for each in RECLAIMERS}}, rounds)
        against = partial(contest, program)
        return Outcome(against(best), against(min(counts, key=lambda count: count.swap_ins)),
                       against(min(counts, key=lambda count: count.transfers)), seconds,
                       against(outside) if outside else None)
