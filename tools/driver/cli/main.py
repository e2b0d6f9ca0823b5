"""Finds the command's module, and turns whatever ends it into an exit status."""

import importlib
import os
import signal
import sys
from types import FrameType

from ..failure import BAD_INPUT, Failure, note
from . import paths
from .arguments import parse

RELAYED = ("convert", "exercise", "explain", "policies")  # the others have a module each


def leave(number: int, frame: FrameType | None) -> None:
    """Unwinds, so that emulators are ended and temporary files removed."""
    raise SystemExit(128 + number)


def main(words: list[str]) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, leave)
    # File names need not be valid UTF-8.
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[attr-defined]
    try:
        options = parse(words)
        paths.check(options)
        module = "relay" if options.command in RELAYED else options.command
        status: int = importlib.import_module(f"driver.cli.commands.{module}").main(options)
        sys.stdout.flush()
        return status
    except Failure as failure:
        note(str(failure))
        return failure.status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        note(f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror))
        return BAD_INPUT
