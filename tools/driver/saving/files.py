"""Replaces a file as a whole, or not at all."""

import errno
import os
import re
import shutil
import stat
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Iterator

from ..failure import Failure
from . import uninterrupted

MAX_LINKS = 40  # as in Linux
BLOCK = 1 << 20


def descriptor_named(path: str) -> int | None:
    """Such as 1 for - and /dev/stdout. It may be open on a file that others are writing too."""
    if path == "-":
        return 1
    for _ in range(MAX_LINKS):
        folder, name = os.path.split(path)
        if name.isdigit() and re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd",
                                           os.path.realpath(folder)):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def is_stream(path: str) -> bool:
    """A descriptor, a pipe or a device has nothing to lose, and is written directly."""
    return descriptor_named(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def streaming(path: str) -> Iterator[IO[bytes]]:
    sys.stdout.flush()
    descriptor = descriptor_named(path)
    with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
        yield stream


def spare_name(place: Path) -> Path:
    return place.with_name(f".faultline-{os.urandom(8).hex()}")


def open_draft(place: Path) -> IO[bytes]:
    """It has no name, so that even kill -9 leaves nothing behind."""
    if place.exists() and not os.access(place.parent, os.W_OK):
        return tempfile.TemporaryFile()
    with suppress(AttributeError, OSError):  # Linux's own file systems can name it later
        return open(os.open(place.parent, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    with uninterrupted():
        return tempfile.TemporaryFile(dir=place.parent)


def copy_over(draft: IO[bytes], path: Path) -> None:
    """The room is taken first, while the file's old bytes are still whole."""
    size = draft.seek(0, os.SEEK_END)
    with open(os.open(path, os.O_WRONLY | os.O_CREAT, 0o666), "wb", buffering=0) as file:
        old_size = file.seek(0, os.SEEK_END)
        try:
            draft.seek(old_size)
            while block := draft.read(BLOCK):
                write_all(file, block)
            os.fsync(file.fileno())
        except OSError:
            file.truncate(old_size)
            raise
        draft.seek(0)
        file.seek(0)
        while block := draft.read(min(BLOCK, old_size - file.tell())):
            write_all(file, block)
        file.truncate(size)


def write_all(file: IO[bytes], block: bytes) -> None:
    while block:
        block = block[file.write(block):]


def give_name(draft: IO[bytes], name: Path) -> None:
    try:
        # Only with a folder's descriptor does Python follow the link. An absolute path ignores it.
        os.link(f"/proc/self/fd/{draft.fileno()}", name, src_dir_fd=draft.fileno())
    except OSError:
        copy_over(draft, name)


def rename_into(draft: IO[bytes], place: Path, old: os.stat_result | None) -> None:
    name = spare_name(place)
    try:
        give_name(draft, name)
        if old:
            os.chown(name, old.st_uid, old.st_gid)
            with suppress(PermissionError):  # some file systems have no modes
                name.chmod(stat.S_IMODE(old.st_mode))
        name.replace(place)
    finally:
        name.unlink(missing_ok=True)


def put_in_place(draft: IO[bytes], place: Path) -> None:
    """
    Renaming would part a file from its hard links. It is not allowed for another user's file, one
    in a folder that we cannot change, or one that is mounted by itself. Those get the bytes.
    """
    old = place.stat() if place.exists() else None
    if old and old.st_nlink > 1:
        copy_over(draft, place)
        return
    try:
        rename_into(draft, place, old)
    except OSError as error:
        if not old or error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
            raise
        copy_over(draft, place)


@contextmanager
def drafting(path: str) -> Iterator[IO[bytes]]:
    place = Path(os.path.realpath(path))
    with open_draft(place) as draft:
        yield draft
        draft.flush()
        os.fsync(draft.fileno())  # some disks say only now that they are full
        with uninterrupted():
            put_in_place(draft, place)


@contextmanager
def replacing(path: str | Path) -> Iterator[IO[bytes]]:
    """
    Gives a file to write, which becomes `path` if nothing goes wrong. A symbolic link stays, and
    its target is replaced. The string - is standard output.
    """
    name = "./-" if path == Path("-") else str(path)
    has_old = os.path.isfile(name) and not is_stream(name)
    try:
        with (streaming if is_stream(name) else drafting)(name) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Failure(f"cannot write {'standard output' if name == '-' else name}: {error.strerror}"
                      + "; the old file is as it was" * has_old) from None
    except Failure as failure:
        if has_old:
            failure.args = (f"{failure}; the old {name} is as it was",)
        raise


def save(path: str | Path, contents: str | bytes | bytearray) -> None:
    with replacing(path) as file:
        file.write(contents.encode() if isinstance(contents, str) else contents)


def save_copy(path: str | Path, source: Path) -> None:
    with open(source, "rb") as original, replacing(path) as file:
        shutil.copyfileobj(original, file, BLOCK)
