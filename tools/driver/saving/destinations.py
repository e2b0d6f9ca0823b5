"""The one check of where results will go. It comes before any work, and changes nothing."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import Iterable

from ..failure import Failure
from . import files

Identity = tuple[int, int] | str  # of a file that exists; or else its real path


def identity(path: str | Path) -> Identity | None:
    """The same for each name of a file. None for what cannot be lost, such as a terminal."""
    descriptor = files.descriptor_named(str(path))
    try:
        status = os.stat(path if descriptor is None else descriptor)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def lies_in(path: str, folder: str | Path) -> bool:
    """By any way: also through a link in the folder that leads out, or as a hard link."""
    top, given = os.path.realpath(folder), Path(os.path.abspath(path))
    if any(Path(os.path.realpath(way)).is_relative_to(top) for way in (Path(path), *given.parents)):
        return True
    return os.path.isfile(path) and os.stat(path).st_nlink > 1 and identity(path) in (
        identity(os.path.join(place, name)) for place, _, names in os.walk(top) for name in names)


def check_writable(path: str) -> None:
    try:
        if (descriptor := files.descriptor_named(path)) is not None:
            os.fstat(descriptor)
        elif os.path.isdir(path) or path.endswith("/"):
            raise Failure(f"cannot write {path}: it is a folder")
        elif not os.path.exists(path):
            with suppress(FileNotFoundError):
                os.stat(path)  # it may be a loop of links, or too long
            files.open_draft(Path(os.path.realpath(path))).close()
        elif not os.access(path, os.W_OK):
            raise Failure(f"cannot write {path}: permission denied")
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def check(outputs: list[str], inputs: Iterable[str | Path], root: str | Path | None = None) -> None:
    """Standard input is always among the inputs, and standard output and error are outputs."""
    if "" in outputs:
        raise Failure("the name of a file to write is empty")
    read = {identity(path) for path in ["/dev/fd/0", *inputs] if os.path.exists(path)} - {None}
    # Outputs that name a descriptor follow each other there, so they may share it.
    written = {identity(path) for path in ["/dev/fd/1", "/dev/fd/2", *outputs]
               if files.descriptor_named(path) is not None} - {None}
    for path in outputs:
        name = "standard output" if path == "-" else path
        if identity(path) in read:
            raise Failure(f"cannot write {name}: it is also an input")
        if not files.is_stream(path):
            if root and lies_in(path, root):
                raise Failure(f"cannot write {path}: it is in the root, which is never changed")
            if identity(path) in written:
                raise Failure(f"two outputs name the same file, {path}")
            written.add(identity(path))
        check_writable(path)
