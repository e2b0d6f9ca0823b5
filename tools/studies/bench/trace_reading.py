"""make bench-traces: sim on one trace in each form, in turns with the first release on text."""

import argparse
import csv
import random
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Callable

from driver import home, releases

from ..command import faultline
from ..tables import publish
from .timing import host, in_turns, processor_seconds, short

BLOCK = 1_000_000  # references that are drawn; the trace is this block, repeated
Reference = tuple[int, bool]  # a page, and whether it is written

TEXT_FORMS: dict[str, Callable[[int, bool], str]] = {
    "decimal": lambda page, write: f"{page}\n",
    "address-rw": lambda page, write: f"{page << 12 | page % 4096:08x} {'RW'[write]}\n",
    "lackey": lambda page, write: f" {'LS'[write]} {page << 12 | page % 4096:08x},8\n",
}


def draw(pages: int) -> list[Reference]:
    """Page k is used in proportion to 1/k. The numbers are scattered, as real ones are."""
    dice = random.Random(1)
    numbers = dice.sample(range(1 << 20), pages)
    chosen = dice.choices(numbers, [1 / (rank + 1) for rank in range(pages)], k=BLOCK)
    return [(page, dice.random() < 0.25) for page in chosen]


def save(path: Path, block: bytes, millions: int) -> Path:
    with open(path, "wb") as file:
        for _ in range(millions):
            file.write(block)
    return path


def write_text(folder: Path, references: list[Reference], millions: int) -> dict[str, Path]:
    return {name: save(folder / name, "".join(spell(*each) for each in references).encode(),
                       millions) for name, spell in TEXT_FORMS.items()}


def write_binary(text: Path, references: list[Reference], millions: int) -> dict[str, Path]:
    records = b"".join(struct.pack("<IQIq", time, page, 4096, -1)
                       for time, (page, _) in enumerate(references))
    oracle = save(text.with_suffix(".oracleGeneral"), records, millions)
    own = text.with_suffix(".fltrace")
    subprocess.run(["zstd", "-q", oracle], check=True)
    faultline(["convert", str(text), "-o", str(own)])
    return {"oracleGeneral": oracle, "oracleGeneral, zstd": Path(f"{oracle}.zst"), "fltrace": own}


def time_sim(tree: Path, trace: Path, frames: int, counts: set[str]) -> float:
    """The whole command, Python's start included. Its count of faults goes into `counts`."""
    start = processor_seconds()
    printed = faultline(["sim", str(trace), "--csv", "--policy=lru", f"--frames={frames}"], tree)
    counts.update(row["faults"] for row in csv.DictReader(printed.decode().splitlines()))
    return processor_seconds() - start


def study(old_tree: Path, pages: int, millions: int, rounds: int) -> None:
    references = draw(pages)
    counts: set[str] = set()
    measure = partial(time_sim, frames=pages // 2, counts=counts)
    with home.scratch(home.BUILD) as folder:
        text = write_text(folder, references, millions)
        forms = text | write_binary(text["decimal"], references, millions)
        times = in_turns(
            {f"old {name}": partial(measure, old_tree, path) for name, path in text.items()}
            | {name: partial(measure, home.ROOT, path) for name, path in forms.items()}, rounds)
    if len(counts) != 1:
        sys.exit(f"the forms of one trace gave different counts of faults: {sorted(counts)}")
    rows = [["form", f"{releases.FIRST.commit} on text, s", "now, s", "times as fast"]]
    for name in forms:
        old, new = times[f"old {name if name in text else 'decimal'}"].median, times[name].median
        rows.append([name, short(old), short(new), f"{old / new:.2f}"])
    publish("reading each format", rows, 1,
            f"{millions} million references to {pages:,} pages, in {pages // 2:,} frames. "
            f"CPU time, medians of {rounds} rounds; {host()}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=int, default=24, help="of references (24)")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--pages", type=int, default=1000, help="distinct ones (1000)")
    options = parser.parse_args()
    study(releases.built(releases.FIRST), options.pages, options.millions, options.rounds)
