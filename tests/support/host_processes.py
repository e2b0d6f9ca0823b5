"""Finds the processes that a command has started on the host."""

import re
import time
from contextlib import suppress
from pathlib import Path


def running_in(folder):
    """Names by pid. Each boot has a folder of its own, by which even an orphan is found."""
    names = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink().is_relative_to(folder):
                names[int(process.name)] = (process / "comm").read_text()
    return names


def peaks_in(folder):
    """The most KiB that each has held so far, by pid. ru_maxrss would count its parent's too."""
    peaks = {}
    for pid in running_in(folder):
        with suppress(OSError):
            if peak := re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text()):
                peaks[pid] = int(peak[1])
    return peaks


def written_in(folder):
    """The size of the largest file, named or not, that any of them has open there."""
    sizes = [0]
    for pid in running_in(folder):
        with suppress(OSError):
            sizes += [link.stat().st_size for link in Path(f"/proc/{pid}/fd").iterdir()
                      if link.readlink().parent == folder]
    return max(sizes)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
