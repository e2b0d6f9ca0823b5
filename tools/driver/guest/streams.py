"""The host's ends of a program's standard input and output."""

import os
import select
import threading
import time
from pathlib import Path
from typing import Callable

from ..failure import Failure

PIECE_SIZE = 16384  # HOST_PACKET_SIZE in kernel/study/host.h

Source = Callable[[int, float], bytes]  # the piece of this number, by this deadline
Sink = Callable[[bytes], object]


def read_by(deadline: float, descriptor: int, most: int) -> bytes:
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    left = deadline - time.monotonic()
    if left <= 0 or not poll.poll(left * 1000):
        raise TimeoutError
    return os.read(descriptor, most)


def standard_input(number: int, deadline: float) -> bytes:
    """Whole pieces, so that how the bytes arrive cannot change a count; but lines from a person."""
    piece = b""
    while len(piece) < PIECE_SIZE:
        more = read_by(deadline, 0, PIECE_SIZE - len(piece))
        piece += more
        if not more or os.isatty(0):
            break
    return piece


def no_input(number: int, deadline: float) -> bytes:
    return b""


def file_input(path: Path) -> Source:
    def piece(number: int, deadline: float) -> bytes:
        with open(path, "rb", buffering=0) as file:
            return os.pread(file.fileno(), PIECE_SIZE, number * PIECE_SIZE)
    return piece


def remembered(source: Source) -> Source:
    """Gives several runs the same input. It is read only if one of them asks."""
    pieces: list[bytes] = []
    lock = threading.Lock()

    def piece(number: int, deadline: float) -> bytes:
        with lock:
            if number == len(pieces):
                pieces.append(source(number, deadline))
            return pieces[number]
    return piece


def to_descriptor(descriptor: int) -> Sink:
    def write(data: bytes) -> None:
        while data:
            select.select([], [descriptor], [])  # it may have been left non-blocking
            data = data[os.write(descriptor, data):]
    return write


def to_standard_output(data: bytes) -> None:
    try:
        to_descriptor(1)(data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Failure(f"cannot write standard output: {error.strerror}") from None


def discard(data: bytes) -> None:
    pass


class Tail:
    """Keeps the end of a stream, for a message if something goes wrong."""

    def __init__(self) -> None:
        self.data = b""

    def __call__(self, data: bytes) -> None:
        self.data = (self.data + data)[-4096:]

    def __str__(self) -> str:
        return self.data.decode(errors="replace").strip()


class DistinctLines:
    """Gathers what the kernel says in many runs, so that each line is shown only once."""

    def __init__(self) -> None:
        self.lines: dict[bytes, None] = {}
        self.taken = 0

    def sink(self) -> Sink:
        """For one run, whose lines may come in pieces."""
        unfinished = bytearray()

        def take(data: bytes) -> None:
            *lines, unfinished[:] = bytes(unfinished + data).split(b"\n")
            self.lines.update(dict.fromkeys(line + b"\n" for line in lines))
        return take

    def take_new(self) -> list[bytes]:
        new = list(self.lines)[self.taken:]
        self.taken += len(new)
        return new
