"""Gathers the files that a command will read and write, for the check that comes before work."""

from pathlib import Path

from .. import Options, cache, home
from ..guest import copy_out
from ..saving import destinations
from .options.values import Written


def outputs_of(options: Options) -> list[str]:
    return [*(value for value in vars(options).values() if isinstance(value, Written)),
            *(copy_out.read_option(text).host for text in options.outputs)]


def inputs_of(options: Options) -> list[str | Path]:
    """With more than is needed: a word that names no file does no harm."""
    return [*options.program[:0 if options.root else 1], *options.traces, *options.file,
            *(text.rpartition(":")[0] for text in options.file),
            home.KERNEL, home.INITRD, home.IMAGE, home.RECORDER, home.SIMULATOR]


def check(options: Options) -> None:
    root = options.root or (cache.top() / "jobs" if options.job else None)
    destinations.check(outputs_of(options), inputs_of(options), root)
    if options.report or options.chart:
        from ..results import report
        report.require_gnuplot("--report" if options.report else "--chart")
