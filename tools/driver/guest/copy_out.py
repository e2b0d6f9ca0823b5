"""--output: the files that the kernel sends back when the last process has ended."""

import os
import posixpath
from functools import partial
from typing import NamedTuple

from .. import saving
from ..failure import BROKEN, Failure
from ..saving import files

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


def save(wanted: Wanted, data: bytearray | None) -> None:
    if data is None:
        raise Failure(f"the program left no plain file {wanted.guest}, so {wanted.host} was not "
                      "written")
    files.save(wanted.host, data)


class Returned:
    """Takes one run's packets. Nothing is saved before the end."""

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
        """Returns an exit status, which is not 0 if a file is missing or was not saved."""
        if len(self.contents) != len(self.wanted):
            raise Failure("the kernel did not send the files of --output", BROKEN)
        return saving.each(*(partial(save, *pair) for pair in zip(self.wanted, self.contents)))
