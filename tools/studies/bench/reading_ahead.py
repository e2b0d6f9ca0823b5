"""make bench-read-ahead: the disk's work when Linux and Faultline both read ahead."""

import random
import shlex
import shutil
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Iterator, NamedTuple

from driver import home
from driver.results.result import counts

from ..command import frames_filled, run
from ..read_ahead import CLEANING, DISK, REQUEST_US, pages_read, pages_written
from ..tables import publish
from . import guest, real_jobs
from .confined import RECLAIMERS, WAKINGS, Confined
from .guest import Guest
from .real_jobs import Program

BUNDLED = {"loop": "loop 1536 20", "file": "readpages data",
           "shuffled-file": "readpages data shuffled"}
BUNDLED_LIMIT, FILE_PAGES = 1024, 4096
JOBS = ["sort", "gnuplot"]
POLICIES = ["lru", "lru-war"]
SECTORS_IN_PAGE = 8
# Faultline's clock counts 1 ns for an instruction, so a request lasts as many instructions in both.
LINUX_DISK = f"request_ns={REQUEST_US * 1000 * guest.NS_AN_INSTRUCTION}"


class Work(NamedTuple):
    requests: int
    reads: int  # in pages, as the writes are
    writes: int


class Contest(NamedTuple):
    """Linux with one setting, and Faultline in as many frames as Linux then held."""

    title: str
    setting: str
    frames: int
    linux: Work
    ours: dict[str, Work]  # by policy


def work_so_far(linux: Guest) -> Work:
    """Of both disks. A line of stat has requests, merges, sectors and time: read, then written."""
    disks = linux.numbers("sleep 0.1; cat /sys/block/nullb[01]/stat",
                          r"(?m)^ *(\d+) +\d+ +(\d+) +\d+ +(\d+) +\d+ +(\d+) ")
    reads, sectors_read, writes, sectors_written = map(sum, zip(*disks))
    return Work(reads + writes, sectors_read // SECTORS_IN_PAGE, sectors_written // SECTORS_IN_PAGE)


def count_linux(theirs: Confined, reclaimer: str, waking: str) -> tuple[Work, int, str]:
    """Also gives the pages that it held, and the setting's name."""
    before = work_so_far(theirs.linux)
    count = theirs.count_with(reclaimer, waking)
    work = Work(*(now - then for now, then in zip(work_so_far(theirs.linux), before)))
    return work, count.resident, count.setting


def count_ours(program: Program, policy: str, frames: int) -> Work:
    result = run("--policy", policy, "--frames", str(frames), *DISK, *CLEANING.words(),
                 *program.operands())
    return Work(counts(result)["disk_requests"], pages_read(result), pages_written(result))


def contest(title: str, program: Program, theirs: Confined) -> Contest:
    """With the setting in which Linux makes the fewest requests."""
    work, frames, setting = min(count_linux(theirs, *each) for each in product(RECLAIMERS, WAKINGS))
    return Contest(title, setting, frames, work,
                   {policy: count_ours(program, policy, frames) for policy in POLICIES})


def boot_linux(program: Program, folder: Path) -> Guest:
    return Guest(real_jobs.machines(program, folder, LINUX_DISK)[1].for_counting())


def check_swap_read_ahead(linux: Guest) -> None:
    """Linux leaves it out on some devices, whatever its settings say."""
    if linux.numbers("cat /proc/vmstat", r"swap_ra_hit (\d+)") == [[0]]:
        sys.exit("Linux read nothing ahead from swap, so the comparison would be uneven")


def prepare_bundled(folder: Path) -> Program:
    """With no words yet."""
    data, programs = folder / "linux" / "inputs" / "data", folder / "root" / "bin"
    data.parent.mkdir(parents=True)
    data.write_bytes(random.Random(1).randbytes(FILE_PAGES * 4096))
    shutil.copytree(home.BUILD / "initrd" / "bin", programs)
    return Program("bundled", programs.parent, [], [data])


def bundled_contests() -> Iterator[tuple[str, Contest]]:
    with home.scratch(guest.BENCH) as folder:
        program = prepare_bundled(folder)
        with boot_linux(program, folder) as linux:
            for name, command in BUNDLED.items():
                theirs = Confined(linux, BUNDLED_LIMIT, command, "/job", "uncache /job /job/data")
                yield name, contest(f"`{command}`", replace(program, words=command.split()), theirs)
            check_swap_read_ahead(linux)


def job_contest(name: str) -> Contest:
    with home.scratch(guest.BENCH) as folder:
        program = real_jobs.prepare(name, folder)
        limit = frames_filled(program.operands()) // 2
        with boot_linux(program, folder) as linux:
            theirs = Confined(linux, limit, shlex.join(program.words), "/job", "uncache /job")
            return contest(real_jobs.title(name), program, theirs)


def table(contests: dict[str, Contest]) -> list[list[str]]:
    rows = [["program", "system", "frames", "requests", "pages read", "pages written"]]
    for each in contests.values():
        systems = {f"Linux, {each.setting}": each.linux,
                   **{f"Faultline, `{policy}`": work for policy, work in each.ours.items()}}
        rows += [["" if place else each.title, system,
                  *(f"{figure:,}" for figure in (each.frames, *work))]
                 for place, (system, work) in enumerate(systems.items())]
    return rows


def measure() -> dict[str, Contest]:
    contests = dict(bundled_contests()) | {name: job_contest(name) for name in JOBS}
    publish("reading ahead beside Linux", table(contests), 2)
    return contests


def main() -> None:
    measure()
