"""Faultline or Linux at a prompt, in the same emulated machine."""

import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple, Sequence

from driver import home
from driver.children import dying_with_us
from driver.guest.machine import EMULATOR

from . import timing

BENCH = home.BUILD / "bench"  # scratch folders go here, so QEMU gets paths with no comma or space
PATIENCE = 1200  # seconds
CALIBRATION_SECONDS = 2
NS_AN_INSTRUCTION = 4  # when counting; a power of two

# Linux at its quickest: no guards against speculation, no second clearing of pages, and no
# charge to the control group for page tables. Huge pages would not be 4 KiB faults. On a busy
# host, Linux's check of the timer fails, and it panics.
LINUX_OPTIONS = ("console=ttyS0 quiet panic=-1 mitigations=off init_on_alloc=0 "
                 "cgroup.memory=nokmem transparent_hugepage=never no_timer_check")


class System(NamedTuple):
    prompt: str
    flags: list[str]  # with paths relative to build/

    def for_counting(self) -> "System":
        """Its clock counts instructions, so that the host's load cannot change a count."""
        shift = NS_AN_INSTRUCTION.bit_length() - 1
        return self._replace(flags=[*self.flags, "-icount", f"shift={shift},sleep=off"])


def faultline(line: str, mib: int = 256, archives: Sequence[Path] = ()) -> System:
    modules = [*(str(path.relative_to(home.BUILD)) for path in archives),
               "initrd.tar", "bench/faults.tar"]
    return System("faultline> ", ["-m", str(mib), "-kernel", "kernel.elf",
                                  "-initrd", ",".join(modules), "-append", line])


def linux(line: str = "", mib: int = 256, files: Path | None = None) -> System:
    """What the folder `files` holds is added to /: Linux unpacks one archive after another."""
    archive = BENCH / "linux.cpio"
    if files:
        names = "\0".join(str(path.relative_to(files)) for path in sorted(files.rglob("*")))
        archive = shutil.copy(archive, files.with_suffix(".cpio"))
        with open(archive, "ab") as output:
            subprocess.run(["cpio", "--quiet", "-o", "-0", "-H", "newc"], cwd=files,
                           input=f"{names}\0".encode(), stdout=output, check=True)
    return System("linux> ", ["-m", str(mib), "-kernel", "i386/linux/vmlinuz",
                              "-initrd", str(archive), "-append", f"{LINUX_OPTIONS} {line}"])


def seconds_for(command: list[str], status: int) -> float:
    start = timing.now()
    done = subprocess.run(command, cwd=home.BUILD, stdin=subprocess.DEVNULL, capture_output=True,
                          timeout=PATIENCE)
    if done.returncode != status:
        sys.exit(f"{' '.join(command)} gave status {done.returncode}:\n{done.stderr.decode()}")
    return timing.now() - start


class Guest:
    """Unless its system is for counting, the guest's time is the host's."""

    def __init__(self, system: System) -> None:
        self.prompt = system.prompt
        self.serial, theirs = socket.socketpair()
        self.serial.settimeout(PATIENCE)
        with theirs:
            self.emulator = subprocess.Popen(
                [*dying_with_us(), *EMULATOR, *system.flags,
                 "-chardev", f"socket,id=com,fd={theirs.fileno()}", "-serial", "chardev:com"],
                cwd=home.BUILD, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()])
        self.ticks_per_second = 0.0

    def __enter__(self) -> "Guest":
        self.read_to_prompt()
        return self

    def __exit__(self, *exception: object) -> None:
        self.emulator.kill()
        self.emulator.wait()

    def read_to_prompt(self) -> str:
        text = ""
        while not text.endswith(self.prompt):
            if not (more := self.serial.recv(4096)):
                sys.exit(f"the machine went off after:\n{text}")
            text += more.decode(errors="replace")
        return text

    def run(self, line: str) -> str:
        self.serial.sendall(line.encode() + b"\r")
        return self.read_to_prompt()

    def numbers(self, line: str, pattern: str) -> list[list[int]]:
        """The groups of each match in what the command prints."""
        text = self.run(line)
        matches = [list(map(int, match.groups())) for match in re.finditer(pattern, text)]
        if not matches:
            sys.exit(f"'{line}' did not print '{pattern}':\n{text}")
        return matches

    def read_clocks(self) -> tuple[int, float]:
        """The guest's ticks and the host's seconds, from the quickest of some tries."""
        tries = []
        for _ in range(5):
            start = time.perf_counter()
            (ticks,), = self.numbers("faults clock", r"clock (\d+)")
            end = time.perf_counter()
            tries.append((end - start, ticks, end))
        return min(tries)[1:]

    def calibrate(self) -> None:
        first_ticks, first_seconds = self.read_clocks()
        time.sleep(CALIBRATION_SECONDS)
        ticks, seconds = self.read_clocks()
        self.ticks_per_second = (ticks - first_ticks) / (seconds - first_seconds)

    def clocks(self) -> tuple[float, float]:
        """Seconds by the wall clock, and on a processor. Linux names a process's clock so."""
        return time.perf_counter(), time.clock_gettime(~self.emulator.pid << 3 | 2)

    def microseconds_a_fault(self, line: str) -> float:
        """`line` runs the faults program. By CPU time, it is charged the share that QEMU had."""
        if not self.ticks_per_second:
            self.calibrate()
        before = self.clocks()
        ticks, faults = map(sum, zip(*self.numbers(line, r"ticks (\d+) faults (\d+)")))
        wall, processor = (end - start for start, end in zip(before, self.clocks()))
        share = min(1, processor / wall) if timing.uses_cpu_time() else 1
        return float(1e6 * share * ticks / self.ticks_per_second / faults)

    def microseconds_under(self, policy: str, frames: int, line: str) -> float:
        """The same, for Faultline."""
        self.run(f"frames {frames}; policy {policy}")
        return self.microseconds_a_fault(line)
