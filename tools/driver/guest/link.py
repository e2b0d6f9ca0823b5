"""The host's side of the link that kernel/study/host.h describes."""

import socket
from contextlib import suppress
from typing import Iterator, NamedTuple

from ..failure import BROKEN, Failure
from .streams import Sink, Source, discard, no_input, read_by

INPUT, OUTPUT, ERROR, LOG, RESULTS, EVENTS, TRACE, FILES = range(8)
HEADER_SIZE = 4
LENGTH_BITS = 24


class Streams(NamedTuple):
    input: Source = no_input
    output: Sink = discard
    error: Sink = discard
    log: Sink = discard
    events: Sink = discard
    trace: Sink = discard
    files: Sink = discard


def packets(connection: socket.socket, deadline: float) -> Iterator[tuple[int, bytes]]:
    """Each one's channel and data, until the emulator has gone. Raises TimeoutError if late."""
    unread = bytearray()
    with suppress(ConnectionResetError):
        while more := read_by(deadline, connection.fileno(), 1 << 18):
            unread += more
            while len(unread) >= HEADER_SIZE:
                header = int.from_bytes(unread[:HEADER_SIZE], "little")
                channel, length = divmod(header, 1 << LENGTH_BITS)
                if HEADER_SIZE + length > len(unread):
                    break
                yield channel, bytes(unread[HEADER_SIZE:HEADER_SIZE + length])
                del unread[:HEADER_SIZE + length]


def serve(connection: socket.socket, streams: Streams, deadline: float) -> bytes:
    """Passes each packet on to its stream. Returns the kernel's results."""
    results, pieces_sent = bytearray(), 0
    sinks: dict[int, Sink] = {
        OUTPUT: streams.output, ERROR: streams.error, LOG: streams.log, RESULTS: results.extend,
        EVENTS: streams.events, TRACE: streams.trace, FILES: streams.files}
    for channel, data in packets(connection, deadline):
        if channel == INPUT:
            piece = streams.input(pieces_sent, deadline)
            pieces_sent += 1
            connection.sendall(len(piece).to_bytes(HEADER_SIZE, "little") + piece)
        elif channel in sinks:
            sinks[channel](data)
        else:
            raise Failure("the kernel sent a damaged packet", BROKEN)
    return bytes(results)
