"""Boots the kernel once, and makes sure that the emulator is gone afterwards."""

import json
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from .. import home
from ..failure import BROKEN, TIMEOUT, Failure
from . import backtrace, machine
from .link import Streams, serve

# QEMU's exit statuses for the outcomes in kernel/dev/power.h.
DONE, REFUSED, PANIC, TESTS_FAILED = 33, 35, 37, 39
BAD_COMMAND_LINE = 1

running: set[subprocess.Popen[bytes]] = set()


class NeverStarted(Failure):
    """The emulator refused its command line."""


def end_all() -> None:
    for emulator in list(running):
        emulator.kill()


def emulate(job: machine.Job, streams: Streams, folder: Path) -> tuple[int, bytes]:
    """Returns the emulator's exit status, and the kernel's results."""
    ours, theirs = socket.socketpair()
    with ours, theirs, open(folder / "emulator", "wb") as messages:
        emulator = subprocess.Popen(
            machine.command(job, folder, theirs.fileno()), cwd=folder,
            pass_fds=[theirs.fileno(), *(job.plugin or [])],
            stdin=subprocess.DEVNULL, stdout=messages, stderr=messages, start_new_session=True)
        try:
            running.add(emulator)
            theirs.close()
            results = serve(ours, streams, time.monotonic() + job.options.timeout)
            return emulator.wait(), results
        except TimeoutError:
            raise Failure(f"no result after {job.options.timeout:g} seconds; --timeout allows more",
                          TIMEOUT) from None
        finally:
            emulator.kill()
            emulator.wait()
            running.discard(emulator)


def read_text(path: Path) -> str:
    return path.read_text(errors="replace").strip() if path.exists() else ""


def explain(status: int, folder: Path) -> Failure:
    serial = read_text(folder / "serial")
    if status == REFUSED:
        return Failure(serial.removeprefix("kernel: "))
    if status == PANIC:
        return Failure(backtrace.with_lines(serial), BROKEN)
    if status == TESTS_FAILED:
        return Failure("a self test failed", 1)
    if status == 0:
        return Failure("the machine reset without a result: a triple fault", BROKEN)
    kind = NeverStarted if status == BAD_COMMAND_LINE else Failure
    return kind(f"the emulator failed with status {status}: {read_text(folder / 'emulator')}",
                BROKEN)


def boot(job: machine.Job, streams: Streams) -> list[Any]:
    """Returns the timeline's samples, each process's results as it ended, and then the totals."""
    with home.scratch() as folder:
        status, results = emulate(job, streams, folder)
        if status != DONE:
            raise explain(status, folder)
    return [json.loads(line) for line in results.splitlines()]
