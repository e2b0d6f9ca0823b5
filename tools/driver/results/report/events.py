"""Reads the event logs that docs/events.md describes, a piece at a time: they can be huge."""

import mmap
import re
from pathlib import Path
from typing import Any, Iterator, NamedTuple
from urllib.parse import unquote

from ...failure import Failure
from ..result import with_scope
from .results import series_name

VERSIONS = ("1", "2")
MAGIC = b"faultline-events "
CHUNK = 1 << 20

# A page is one integer, so that pages sort by address space and then by number.
SPACE_SHIFT = 64

# Hits come a run at a time, because they are most of a log.
EVENT = re.compile(r"((?:h[0-9a-f]+\s+)+)|([^\s=]+)=(\S+)|(\S)(\S*)")
FAULT = re.compile(rb"f(?<=\sf)[0-9a-f]+\s")
FIRST_USE = re.compile(rb"u(?<=\su)[0-9a-f]+\s")
PAGE_EVENTS = {"f": "fault", "e": "evict", "w": "write-back", "r": "remove", "i": "insert",
               "a": "ahead", "u": "first-use", "x": "wasted", "l": "left", "d": "cleaned"}
TEXT_EVENTS = ("@why", "@learnt", "@area")
NUMBER_EVENTS = {"t": "time", "p": "instance", "c": "capacity", "b": "base", "m": "frames",
                 "v": "version"}


class Section(NamedTuple):
    """The log of one run."""

    path: Path
    workload: str
    policy: str  # as in a Run
    frames: int
    view: str
    data: mmap.mmap
    start: int
    end: int

    def chunks(self, end: int) -> Iterator[bytes]:
        """The text up to `end` in whole lines, each piece with the line end before it."""
        start = self.start
        while start < end:
            stop = self.data.find(b"\n", min(start + CHUNK, end) - 1, self.end) + 1
            if not stop:
                stop = self.data.rfind(b"\n", start, end) + 1  # a log cut short in mid-line
            if not stop:
                return
            yield self.data[start - 1:stop]
            start = stop

    def count_faults(self) -> int:
        return sum(len(FAULT.findall(chunk)) for chunk in self.chunks(self.end))

    def count_misses(self, end: int | None = None) -> int:
        """A miss is a fault, or the first use of a page that was read ahead."""
        return sum(len(FAULT.findall(chunk)) + len(FIRST_USE.findall(chunk))
                   for chunk in self.chunks(end or self.end))

    def first_miss_with(self, text: str) -> int | None:
        """The number, from 1, of the first miss whose line holds `text`."""
        offset = self.data.find(text.encode(), self.start, self.end)
        return None if offset < 0 else self.count_misses(offset + 1)

    def events(self) -> Iterator[tuple[str, Any]]:
        """Each event's kind and what goes with it: a page, pages, a number or a named value."""
        base, space, faulting = 16, 0, 0
        for chunk in self.chunks(self.end):
            text = chunk.decode("ascii", "replace")
            for hits, name, value, letter, digits in EVENT.findall(text):
                try:
                    if hits:
                        yield "hits", [space | int(page, base)
                                       for page in hits.replace("h", "").split()]
                    elif name in TEXT_EVENTS:
                        yield name[1:], value
                    elif name:
                        yield "value", (name, value)
                    elif letter == "i" and not digits:
                        yield "insert", faulting
                    elif letter == "s":
                        space = int(digits) << SPACE_SHIFT
                    elif letter in NUMBER_EVENTS:
                        base = int(digits) if letter == "b" else base
                        yield NUMBER_EVENTS[letter], int(digits)
                    elif letter == "e" and digits == "nd":
                        yield "end", None
                    else:
                        page = space | int(digits, base)
                        faulting = page if letter in "fu" else faulting
                        yield PAGE_EVENTS[letter], page
                except (KeyError, ValueError):
                    raise self.damaged(f"{(hits or letter + digits)[:40]!r} is no event") from None

    def damaged(self, cause: str) -> Failure:
        return Failure(f"{self.path}: the log of {self.policy} in {self.frames} frames "
                       f"is damaged: {cause}")


def read_section(path: Path, workload: str, data: mmap.mmap, start: int, end: int) -> Section:
    body = data.find(b"\n", start, end) + 1 or end
    _, version, *words = data[start:body].decode("ascii", "replace").split() + [""]
    if version not in VERSIONS:
        raise Failure(f"{path}: an event log of version {version[:20]!r}, "
                      f"but this Faultline reads only versions {' and '.join(VERSIONS)}")
    header = dict(word.partition("=")[::2] for word in words)
    if not (header.get("policy") and header.get("view") and header.get("frames", "").isdigit()):
        raise Failure(f"{path}: a section's first line lacks its policy, frames or view")
    workload = unquote(header.get("workload", ""), errors="surrogateescape") or workload
    policy = series_name(with_scope(header["policy"], header.get("scope")),
                         header.get("read-ahead"))
    return Section(path, workload, policy, int(header["frames"]), header["view"], data, body, end)


def read_sections(path: Path, workload: str) -> list[Section]:
    """Finds a file's sections. Those that name no workload of their own belong to `workload`."""
    try:
        with path.open("rb") as file:
            if not file.read(1):
                return []
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror or error}") from None
    if data[:len(MAGIC)] != MAGIC:
        raise Failure(f"{path}: not an event log")

    sections, start = [], 0
    while start < len(data):
        end = data.find(b"\n" + MAGIC, start) + 1 or len(data)
        sections.append(read_section(path, workload, data, start, end))
        start = end
    return sections


class PageNames(NamedTuple):
    """Writes pages as their trace does, with the address space if there are several."""

    base: int
    with_space: bool

    def __call__(self, page: int) -> str:
        space, number = divmod(page, 1 << SPACE_SHIFT)
        text = f"{number:x}" if self.base == 16 else str(number)
        return f"{space}:{text}" if self.with_space else text
