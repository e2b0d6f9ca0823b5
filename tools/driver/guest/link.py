"""The host's side of the link that kernel/study/host.h describes."""

import socket
from typing import BinaryIO, NamedTuple

from ..failure import BROKEN, Failure
from .streams import Sink, Source, discard, no_input, wait_readable

INPUT, OUTPUT, ERROR, LOG, RESULTS, EVENTS, TRACE, FILES = range(8)
HEADER_SIZE = 4
LENGTH_BITS = 24


class Streams(NamedTuple):
    input: Source = no_input
    output: Sink = discard
    error: Sink = discard
    log: Sink = discard
    events: BinaryIO | None = None
    trace: Sink = discard
    files: Sink = discard


class Link:
    def __init__(self, connection: socket.socket, streams: Streams, deadline: float) -> None:
        self.connection, self.streams, self.deadline = connection, streams, deadline
        self.results = bytearray()
        self.pieces_sent = 0
        self.sinks: dict[int, Sink] = {
            INPUT: self.send_input, OUTPUT: streams.output, ERROR: streams.error, LOG: streams.log,
            RESULTS: self.results.extend, EVENTS: self.save_events, TRACE: streams.trace,
            FILES: streams.files,
        }

    def send_input(self, request: bytes) -> None:
        piece = self.streams.input(self.pieces_sent, self.deadline)
        self.pieces_sent += 1
        self.connection.sendall(len(piece).to_bytes(HEADER_SIZE, "little") + piece)

    def save_events(self, data: bytes) -> None:
        if self.streams.events and data:
            self.streams.events.write(data)
        elif self.streams.events:
            self.streams.events.seek(0)
            self.streams.events.truncate()

    def deliver(self, data: bytes) -> bytes:
        """Passes on the whole packets, and returns what is left."""
        at = 0
        while len(data) - at >= HEADER_SIZE:
            header = int.from_bytes(data[at:at + HEADER_SIZE], "little")
            channel, length = divmod(header, 1 << LENGTH_BITS)
            if at + HEADER_SIZE + length > len(data):
                break
            if channel not in self.sinks:
                raise Failure("the kernel sent a damaged packet", BROKEN)
            at += HEADER_SIZE + length
            self.sinks[channel](data[at - length:at])
        return data[at:]

    def serve(self) -> None:
        """Returns when the emulator has gone. Raises TimeoutError at the deadline."""
        left = b""
        while True:
            wait_readable(self.connection.fileno(), self.deadline)
            try:
                data = self.connection.recv(1 << 18)
            except ConnectionResetError:
                return
            if not data:
                return
            left = self.deliver(left + data)
