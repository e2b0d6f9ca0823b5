"""--output: the files that the kernel sends back when the last process has ended."""

import os
import posixpath
from pathlib import Path
from typing import NamedTuple

from .. import Options
from ..failure import BAD_INPUT, BROKEN, Failure, note
from ..results import output

# The first byte of a packet on the link's channel FILES.
FOUND, NOT_FOUND, DATA = b"F", b"N", b"D"


class Wanted(NamedTuple):
    guest: str
    host: str


def read_option(text: str) -> Wanted:
    """GUEST[:HOST]. A HOST that is missing or is a folder gets the guest's base name."""
    guest, _, host = text.partition(":")
    name = posixpath.basename(guest)
    if name in ("", ".", ".."):
        raise Failure(f"--output {text!r} names no file; give GUEST[:HOST], as in /tmp/plot.svg")
    if host == "-":
        raise Failure("standard output is the program's; give --output a file")
    if not host or host.endswith("/") or os.path.isdir(host):
        host = os.path.join(host, name)
    return Wanted("/" + guest.lstrip("/"), host)


def wanted_files(options: Options, inputs: list[str]) -> list[Wanted]:
    """Finds a bad destination before the work is done."""
    wanted = [read_option(text) for text in options.outputs]
    taken = {os.path.realpath(path) for path in (options.json, options.report, options.events,
                                                 options.output) if path}
    for _, host in wanted:
        place = os.path.realpath(host)
        if place in taken:
            raise Failure(f"two outputs name the same file, {host}; give one as GUEST:HOST")
        if options.root and Path(place).is_relative_to(os.path.realpath(options.root)):
            raise Failure(f"cannot write {host}: it is in the root, which is never changed; "
                          "give another place as GUEST:HOST")
        taken.add(place)
        output.check_writable(host, inputs)
    return wanted


class Returned:
    """Takes one run's packets. Nothing is saved before the end, so a failure loses no old file."""

    def __init__(self, wanted: list[Wanted]) -> None:
        self.wanted = wanted
        self.contents: list[bytearray | None] = []

    def __call__(self, packet: bytes) -> None:
        if packet[:1] in (FOUND, NOT_FOUND):
            self.contents.append(bytearray() if packet[:1] == FOUND else None)
        elif packet[:1] == DATA and self.contents and self.contents[-1] is not None:
            self.contents[-1] += packet[1:]
        else:
            raise Failure("the kernel sent a damaged piece of a file", BROKEN)

    def save(self) -> int:
        """Returns an exit status, which is not 0 if a file is missing."""
        if len(self.contents) != len(self.wanted):
            raise Failure("the kernel did not send the files of --output", BROKEN)
        for (guest, host), data in zip(self.wanted, self.contents):
            if data is None:
                note(f"the program left no plain file {guest}, so {host} was not written")
            else:
                Path(host).write_bytes(data)
        return BAD_INPUT if None in self.contents else 0
