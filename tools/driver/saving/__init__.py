"""
The one way to write a result: beside its place, and into it only when it is whole. So a full disk
or Ctrl-C costs the new result, and never the old one.
"""

import signal
from contextlib import contextmanager
from typing import Callable, Iterator

from ..failure import Failure, note

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For a few steps that must all be taken. A signal that would end us waits until they are."""
    caught: list[int] = []
    try:
        handlers = {number: signal.signal(number, lambda number, frame: caught.append(number))
                    for number in ENDING_SIGNALS}
    except ValueError:  # this is not the main thread, and only that one is interrupted
        handlers = {}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for early in caught:
            signal.raise_signal(early)


def each(*steps: Callable[[], object]) -> int:
    """Takes every step, so that one result that cannot be saved costs no other. Gives a status."""
    status = 0
    for step in steps:
        try:
            step()
        except Failure as failure:
            note(str(failure))
            status = status or failure.status
    return status
