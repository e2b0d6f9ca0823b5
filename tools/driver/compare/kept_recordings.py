"""
Keeps recordings for later sweeps. A recording's name is a digest of all that can change it, and
its note lists the standard input that it read, so a stale one is never used.
"""

import hashlib
import json
import os
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .. import cache, home
from ..failure import Failure
from ..guest import machine
from ..guest.streams import Source
from ..results import provenance
from ..saving import files

VERSION = 1
FOLDER = "recordings"
CAP_VARIABLE = "FAULTLINE_RECORDINGS_MIB"
DEFAULT_CAP_MIB = 2048


class Facts(NamedTuple):
    """What the trace does not say about its run."""

    exit_status: int
    input: list[str]  # a digest of each piece that the program read


def cap() -> int:
    """In bytes."""
    text = os.environ.get(CAP_VARIABLE) or str(DEFAULT_CAP_MIB)
    if not (text.isascii() and text.isdigit()):
        raise Failure(f"{CAP_VARIABLE} is {text!r}; give a whole number of MiB, or 0 to keep none")
    return int(text) << 20


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def file_digest(path: Path | None) -> str:
    return provenance.file_digest(path) if path and path.exists() else ""


def name_of(job: machine.Job) -> str:
    """Files count by their bytes, since a file can change and keep its size and time."""
    options = job.options
    paths = [home.KERNEL, home.RECORDER, job.root or home.INITRD, job.archive, job.input,
             home.IMAGE if options.boot == "grub" else None,
             Path(machine.__file__)]
    emulator = subprocess.run([machine.QEMU, "-version"], stdin=subprocess.DEVNULL,
                              capture_output=True)
    return digest(json.dumps([VERSION, job.words, options.kernel_option, options.mem, options.swap,
                              options.recorder, digest(emulator.stdout),
                              [file_digest(path) for path in paths]]).encode())


def listing(source: Source, pieces: list[str]) -> Source:
    """The same input, with the digest of each piece added to `pieces`."""
    def piece(number: int, deadline: float) -> bytes:
        data = source(number, deadline)
        pieces.append(digest(data))
        return data
    return piece


def has_same_input(facts: Facts, source: Source, seconds: float) -> bool:
    """It stops at the first difference, and so reads no more than the program would."""
    deadline = time.monotonic() + seconds
    try:
        return all(digest(source(number, deadline)) == piece
                   for number, piece in enumerate(facts.input))
    except TimeoutError:
        return False


def find(name: str) -> tuple[BinaryIO, Facts] | None:
    """The trace is opened here, so that another command cannot remove it before it is read."""
    with suppress(OSError, ValueError, KeyError, TypeError), cache.locked(FOLDER) as folder:
        note = json.loads((folder / f"{name}.json").read_bytes())
        facts = Facts(int(note["exit_status"]), list(note["input"]))
        if note["version"] == VERSION:
            os.utime(folder / f"{name}.fltrace")
            return open(folder / f"{name}.fltrace", "rb"), facts
    return None


def remove(trace: Path) -> None:
    for path in (trace.with_suffix(".json"), trace):
        path.unlink(missing_ok=True)


def size_of(trace: Path) -> int:
    return sum(path.stat().st_size for path in (trace, trace.with_suffix(".json")) if path.exists())


def trim(folder: Path, room: int) -> None:
    """Least recently used first."""
    traces = sorted(folder.glob("*.fltrace"), key=lambda path: path.stat().st_mtime_ns)
    total = sum(map(size_of, traces))
    for trace in traces:
        if total <= room:
            break
        total -= size_of(trace)
        remove(trace)


def keep(name: str, trace: Path, facts: Facts) -> None:
    """The note is written last: a trace that has none is never used. A full disk is no error."""
    note = json.dumps({"version": VERSION, **facts._asdict()})
    size = trace.stat().st_size + len(note)
    with suppress(OSError), cache.locked(FOLDER) as folder:
        place = folder / f"{name}.fltrace"
        remove(place)
        trim(folder, cap() - size if size <= cap() else cap())
        if size <= cap():
            try:
                shutil.move(trace, place)
                files.save(place.with_suffix(".json"), note)
            except (OSError, Failure):
                remove(place)
