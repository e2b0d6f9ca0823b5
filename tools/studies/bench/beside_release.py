"""make bench-release: three commands on BusyBox's bzip2, in turns with the first release."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from driver import home, releases
from driver.jobs import inputs

from .. import busybox
from ..command import command_in
from ..tables import publish
from . import timing
from .timing import conditions, short, whole_number

DEFAULT_BYTES = 1_500_000
PATIENCE = "--timeout=3600"
COMMANDS = ["record --window 8 -o trace", "run --policy lru-war --frames 100",
            "compare --frames 100:900:100"]


class Run(NamedTuple):
    seconds: float
    first_row: float  # the share of the wall time that had passed when compare printed one


def time_command(tree: Path, command: str, folder: Path) -> Run:
    """It has an empty cache, and so no kept recording."""
    words = [*command_in(tree), *command.split(), PATIENCE, *busybox.operands("bzip2", folder)]
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile() as errors:
        start, started_at = timing.now(), time.perf_counter()
        with subprocess.Popen(words, cwd=folder, env={**os.environ, "XDG_CACHE_HOME": cache},
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=errors) as process:
            rows_at = [time.perf_counter() for line in process.stdout or [] if b"lru-war" in line]
        if process.returncode:
            errors.seek(0)
            sys.exit(f"{' '.join(words)} failed:\n{errors.read().decode(errors='replace')}")
    end = time.perf_counter()
    return Run(timing.now() - start, (min(rows_at, default=end) - started_at) / (end - started_at))


def main() -> None:
    rounds, size = whole_number("ROUNDS", 1, 1), whole_number("BYTES", 2, DEFAULT_BYTES)
    trees = [releases.built(releases.FIRST), home.ROOT]
    rows = [["command", f"{releases.FIRST.commit}, s", "now, s", "times as fast"]]
    with home.scratch() as folder:
        (folder / "text").write_bytes(inputs.text(size))
        for command in COMMANDS:
            turns = [[time_command(tree, command, folder) for tree in trees] for _ in range(rounds)]
            old, new = (median(run.seconds for run in runs) for runs in zip(*turns))
            rows.append([f"`{command}`", short(old), short(new), f"{old / new:.2f}"])
            print(f"measured {command}", file=sys.stderr)
    publish("beside the first release", rows, 1,
            f"The input is {size:,} bytes. `compare` printed its first rows after "
            f"{median(new.first_row for _, new in turns):.0%} of its time. {conditions(rounds)}")
