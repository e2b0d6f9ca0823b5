"""Boots the kernel once, and makes sure that the emulator is gone afterwards."""

import errno
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from typing import IO, Any, NamedTuple

from .. import children, home
from ..failure import BROKEN, TIMEOUT, Failure
from . import backtrace, machine
from .link import Streams, serve

# QEMU's exit statuses for the outcomes in kernel/dev/power.h.
DONE, REFUSED, PANIC, TESTS_FAILED = 33, 35, 37, 39
BAD_COMMAND_LINE = 1
TRACE_NOT_WRITTEN = 2  # from tools/recorder
NO_MEMORY = re.compile("allocat|out of memory|temporarily unavailable", re.IGNORECASE)

running: set[subprocess.Popen[bytes]] = set()


class NeverStarted(Failure):
    """The emulator refused its command line."""


def end_all() -> None:
    for emulator in list(running):
        emulator.kill()


class Ending(NamedTuple):
    status: int
    results: bytes  # the kernel's
    serial: str
    messages: str  # the emulator's own


def file_in_memory() -> IO[bytes]:
    """For the reason of a failure, which a full disk must not swallow."""
    if hasattr(os, "memfd_create"):
        return open(os.memfd_create("faultline"), "r+b")
    return tempfile.TemporaryFile()


def text_in(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip()


def emulate(job: machine.Job, streams: Streams, folder: Path) -> Ending:
    ours, theirs = socket.socketpair()
    seconds = job.options.timeout * job.patience
    with ours, theirs, file_in_memory() as serial, file_in_memory() as messages:
        # SIGXFSZ stays ignored, so that a file which grows too large is an error with a message.
        emulator = subprocess.Popen(
            machine.command(job, folder, theirs.fileno()), cwd=folder,
            pass_fds=[theirs.fileno(), *(job.plugin.descriptors().values() if job.plugin else [])],
            stdin=subprocess.DEVNULL, stdout=serial,
            stderr=messages, start_new_session=True, restore_signals=False)
        try:
            running.add(emulator)
            theirs.close()
            results = serve(ours, streams, time.monotonic() + seconds)
            return Ending(emulator.wait(), results, text_in(serial), text_in(messages))
        except TimeoutError:
            raise Failure(f"no result after {seconds:g} seconds; --timeout allows more",
                          TIMEOUT) from None
        finally:
            emulator.kill()
            emulator.wait()
            running.discard(emulator)


def explain_emulator(job: machine.Job, status: int, messages: str) -> Exception:
    if status == TRACE_NOT_WRITTEN and job.plugin:
        return OSError(errno.EIO, messages.rpartition(": ")[2])
    if ended := re.search(r"terminating on signal (\d+)", messages):
        status = -int(ended[1])
    if status == 0:
        return Failure("the machine reset without a result: a triple fault", BROKEN)
    text = f"the emulator {children.ending(status)}" + (f": {messages}" if status > 0 else "")
    if status == -signal.SIGKILL or NO_MEMORY.search(messages):
        text += (f". The machine has {machine.choose_sizes(job)[0]} MiB of RAM; --mem gives it "
                 "less, as in --mem 128")
    return (NeverStarted if status == BAD_COMMAND_LINE else Failure)(text, BROKEN)


def explain(job: machine.Job, ending: Ending) -> Exception:
    if ending.status == REFUSED:
        return Failure(ending.serial.removeprefix("kernel: "))
    if ending.status == PANIC:
        return Failure(backtrace.with_lines(ending.serial), BROKEN)
    if ending.status == TESTS_FAILED:
        return Failure("a self test failed", 1)
    return explain_emulator(job, ending.status, ending.messages)


def boot(job: machine.Job, streams: Streams) -> list[Any]:
    """Returns the timeline's samples, each process's results as it ended, and then the totals."""
    with home.scratch() as folder:
        ending = emulate(job, streams, folder)
    if ending.status != DONE:
        raise explain(job, ending)
    return [json.loads(line) for line in ending.results.splitlines()]
