"""Where the kernel and the simulator are: in build/, beside tools/."""

import errno
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Iterator

from .failure import BROKEN, Failure, note

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
KERNEL = BUILD / "kernel.elf"
INITRD = BUILD / "initrd.tar"
IMAGE = BUILD / "faultline.iso"
RECORDER = BUILD / "recorder.so"
SIMULATOR = BUILD / "faultline-sim"
COMMIT = BUILD / "commit"  # only in an installed copy
SOURCES = {KERNEL: ["base", "boot", "kernel", "mm", "tests/kernel"], INITRD: ["base", "user"],
           RECORDER: ["tools/recorder"],
           SIMULATOR: ["mm/policy", "mm/ahead", "mm/disk", "tools/sim"]}

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def scratch_is_full(number: int) -> str:
    return (f"{os.strerror(number)} in {tempfile.gettempdir()}, where temporary files go; TMPDIR "
            "names another folder")


@contextmanager
def scratch(inside: Path | None = None) -> Iterator[Path]:
    """A temporary folder."""
    try:
        with tempfile.TemporaryDirectory(prefix="faultline-", dir=inside) as name:
            yield Path(name)
    except OSError as error:
        place = error.filename or tempfile.gettempdir()
        if error.errno in NO_ROOM and not inside and str(place).startswith(tempfile.gettempdir()):
            raise Failure(scratch_is_full(error.errno)) from None
        raise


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


def has_newer_source(path: Path) -> bool:
    """A quick look, so that make is asked only when something has changed."""
    made = path.stat().st_mtime_ns
    return any(os.lstat(os.path.join(folder, name)).st_mtime_ns > made
               for top in SOURCES.get(path, []) for folder, _, names in os.walk(ROOT / top)
               for name in [".", *names]) or (
        path == KERNEL and (ROOT / "linker.ld").stat().st_mtime_ns > made)


@cache
def note_if_stale(path: Path) -> None:
    """It is not built again here, since other commands may be running it."""
    if not (ROOT / "Makefile").exists() or not has_newer_source(path):
        return
    target = str(path.relative_to(ROOT))
    plan = subprocess.run(["make", "-n", "-C", ROOT, target], env=make_environment(),
                          stdin=subprocess.DEVNULL, capture_output=True)
    if f"echo '  {target}'".encode() in plan.stdout:
        note(f"{target} is stale: its source has changed, so run make to rebuild it")


def built(path: Path) -> Path:
    """Returns `path`, having built the project if it was missing."""
    if not path.exists():
        make("all")
    if not path.exists():
        raise Failure(f"{path} is missing; build or install Faultline again", BROKEN)
    with suppress(OSError):
        note_if_stale(path)
    return path
