"""Where the kernel and the simulator are: in build/, beside tools/."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from .failure import BROKEN, Failure

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
KERNEL = BUILD / "kernel.elf"
INITRD = BUILD / "initrd.tar"
IMAGE = BUILD / "faultline.iso"
RECORDER = BUILD / "recorder.so"
SIMULATOR = BUILD / "faultline-sim"


@contextmanager
def scratch(inside: Path | None = None) -> Iterator[Path]:
    """A temporary folder."""
    with tempfile.TemporaryDirectory(prefix="faultline-", dir=inside) as name:
        yield Path(name)


def make_environment() -> dict[str, str]:
    """The flags of a make that started us name descriptors that we do not pass on."""
    return {name: value for name, value in os.environ.items()
            if name not in ("MAKEFLAGS", "MAKELEVEL")}


def make(target: str) -> None:
    """Brings a target up to date, unless this is an installed copy, which has no sources."""
    if not (ROOT / "Makefile").exists():
        return
    if subprocess.call(["make", "-s", "-C", ROOT, target], env=make_environment(),
                       stdin=subprocess.DEVNULL, stdout=sys.stderr):
        raise Failure(f"'make {target}' failed in {ROOT}", BROKEN)


def built(path: Path) -> Path:
    """Returns `path`, having built the project if it was missing."""
    if not path.exists():
        make("all")
    if not path.exists():
        raise Failure(f"{path} is missing; build or install Faultline again", BROKEN)
    return path
