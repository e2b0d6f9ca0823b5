"""Runs tasks side by side, and shows on a terminal how far they are."""

import sys
import threading
import time
from collections import deque
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from statistics import median
from typing import Callable, Iterator, Sequence, TypeVar

from ..guest import boot

Value = TypeVar("Value")

ERASE_LINE = "\r\033[K"
RECENT_RUNS = 5  # similar runs follow each other, so the last few predict the next


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


class Progress:
    """A line that counts finished runs and the time, once the work has lasted a second."""

    def __init__(self, total: int | None, jobs: int = 1) -> None:
        self.total, self.jobs, self.done = total, jobs, 0
        self.durations: list[float] = []
        self.start = self.last_ending = time.monotonic()
        self.is_shown = False
        self.terminal = threading.Lock()
        self.has_ended = threading.Event()
        self.thread = threading.Thread(target=self.show, daemon=True)

    def count(self, seconds: float) -> None:
        """A run has ended, which took so long."""
        self.done += 1
        self.durations.append(seconds)
        self.last_ending = time.monotonic()

    def line(self, now: float) -> str:
        of_total = f" of {self.total}" if self.total else ""
        text = f"{self.done}{of_total} runs done, {duration(now - self.start)}"
        if self.total and self.durations:
            rounds = (self.total - self.done) / self.jobs
            left = rounds * median(self.durations[-RECENT_RUNS:]) - (now - self.last_ending)
            text += f", about {duration(left)} left" if left >= 1 else ""
        return text

    def show(self) -> None:
        pause = 1.0
        while not self.has_ended.wait(pause):
            with self.terminal:
                print(f"{ERASE_LINE}{self.line(time.monotonic())}\r", end="", file=sys.stderr,
                      flush=True)
                self.is_shown, pause = True, 0.25

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Makes way for other output."""
        with self.terminal:
            if self.is_shown:
                print(ERASE_LINE, end="", file=sys.stderr, flush=True)
                self.is_shown = False
            yield

    def __enter__(self) -> "Progress":
        if sys.stderr.isatty():
            self.thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        with self.hidden():
            self.has_ended.set()
        if self.thread.is_alive():
            self.thread.join()


def run_all(tasks: Sequence[Callable[[], Value]], jobs: int,
            on_result: Callable[[int, Value], None] | None = None) -> list[Value]:
    """
    Starts the tasks in order, and returns their results in order. `on_result` hears of each task,
    by its index, as soon as it ends. The first failure ends the other tasks, and is raised.
    """
    waiting = deque(enumerate(tasks))
    results: dict[int, Value] = {}
    endings: SimpleQueue[tuple[int, float] | BaseException] = SimpleQueue()

    def work() -> None:
        with suppress(IndexError):  # none is waiting
            while True:
                index, task = waiting.popleft()
                start = time.monotonic()
                try:
                    results[index] = task()
                    endings.put((index, time.monotonic() - start))
                except BaseException as failure:
                    endings.put(failure)

    # Daemons, since one may be waiting for standard input when all is over.
    workers = [threading.Thread(target=work, daemon=True) for _ in tasks[:jobs]]
    try:
        with Progress(len(tasks), len(workers)) as progress:
            for worker in workers:
                worker.start()
            for _ in tasks:
                if isinstance(ending := endings.get(), BaseException):
                    raise ending
                index, seconds = ending
                progress.count(seconds)
                if on_result:
                    with progress.hidden():
                        on_result(index, results[index])
    finally:
        waiting.clear()
        for _ in range(20):
            boot.end_all()
            for worker in filter(threading.Thread.is_alive, workers):
                worker.join(0.05)
    return [results[index] for index in range(len(tasks))]
