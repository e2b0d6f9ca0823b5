"""
Makes a folder, or adds to one, as a whole or not at all.

A new folder is made beside its place, and renamed. One that exists may be a mount point or some
shell's current folder, so it stays: the draft is made inside it, and then each new file is renamed
into place. If kill -9 cuts that short, `is_unfinished` says so, and the next change finishes it.
"""

import errno
import fcntl
import hashlib
import os
import shutil
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Iterator

from ..failure import Failure
from . import uninterrupted

WORK = ".faultline-unfinished"  # a folder that holds these:
LOCK = "lock"
DRAFT = "draft"
READY = "ready"  # the draft, once it is whole
REPLACED = "replaced"  # old files, in case they have to go back


def is_unfinished(folder: Path) -> bool:
    return os.path.lexists(folder / WORK)


def is_folder(path: Path) -> bool:
    return not path.is_symlink() and path.is_dir()


def set_times(folder: Path, status: os.stat_result) -> None:
    with suppress(PermissionError):  # it is another user's
        os.utime(folder, ns=(status.st_atime_ns, status.st_mtime_ns))


@contextmanager
def keeping_times(folder: Path) -> Iterator[None]:
    """A root's times set the guest's clock, so our own work must not show in them."""
    status = folder.stat()
    yield
    set_times(folder, status)


def identity(file: Path) -> tuple[int, int]:
    status = file.lstat()
    return status.st_ino, status.st_mtime_ns


def borrow(source: Path, copy: Path) -> Iterator[Path]:
    """Copies a folder with hard links, which take no room. Yields each file of the copy."""
    if is_folder(source):
        copy.mkdir()
        for name in os.listdir(source) if os.access(source, os.R_OK | os.X_OK) else []:
            if name != WORK:
                yield from borrow(source / name, copy / name)
        set_times(copy, source.stat())
        return
    try:
        os.link(source, copy, follow_symlinks=False)
    except OSError:  # it is another user's, or on another disk
        if source.is_symlink() or (source.is_file() and os.access(source, os.R_OK)):
            shutil.copy2(source, copy, follow_symlinks=False)
        else:
            copy.touch()
    yield copy


def drop_unchanged(borrowed: dict[Path, tuple[int, int]]) -> None:
    """So the user's own files are never moved, even if they were edited meanwhile."""
    for file, old in borrowed.items():
        if os.path.lexists(file) and identity(file) == old:
            with keeping_times(file.parent):
                file.unlink()


def rename(source: Path, place: Path) -> None:
    try:
        source.rename(place)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, place)  # another disk is mounted somewhere in the folder


def move(source: Path, place: Path, undo: ExitStack) -> None:
    rename(source, place)
    undo.callback(rename, place, source)


def merge(new: Path, place: Path, work: Path, undo: ExitStack) -> None:
    if is_folder(new) and is_folder(place):
        undo.callback(set_times, place, place.stat())
        status = new.stat()
        for name in sorted(os.listdir(new)):
            merge(new / name, place / name, work, undo)
        set_times(place, status)
        return
    if os.path.lexists(place) and not is_folder(place):
        move(place, work / REPLACED / os.urandom(8).hex(), undo)
    move(new, place, undo)


def put_in_place(draft: Path, place: Path) -> None:
    """Even a rename can fill a disk. If one fails, those before it are undone."""
    work, undo = draft.parent, ExitStack()
    (work / REPLACED).mkdir(exist_ok=True)
    with uninterrupted():
        ready = draft.rename(work / READY)
        try:
            merge(ready, place, work, undo)
        except OSError:
            undo.close()
            ready.rename(draft)
            raise
        shutil.rmtree(ready, ignore_errors=True)


def clear(work: Path) -> None:
    for name in (DRAFT, REPLACED):
        shutil.rmtree(work / name, ignore_errors=True)


def release(work: Path, is_ours: bool) -> None:
    """A draft that is partly in place stays, as the sign that the folder is not whole."""
    with uninterrupted(), suppress(OSError):
        if is_ours and not (work / READY).exists():
            clear(work)
            (work / LOCK).unlink()
        with keeping_times(work.parent):
            work.rmdir()


def work_folder(place: Path) -> Path:
    if place.exists():
        return place / WORK
    return place.with_name(f"{WORK}-{hashlib.sha256(os.fsencode(place.name)).hexdigest()[:16]}")


def take_lock(work: Path, stack: ExitStack) -> bool:
    """False if the command that we waited for has removed the lock."""
    with suppress(FileExistsError), keeping_times(work.parent):
        work.mkdir()
    try:
        lock = stack.enter_context(open(work / LOCK, "ab"))
    except FileNotFoundError:
        return False
    fcntl.flock(lock, fcntl.LOCK_EX)
    return os.fstat(lock.fileno()).st_nlink > 0


@contextmanager
def working_on(place: Path) -> Iterator[Path]:
    """Waits for any other command that is changing `place`, and gives the folder to work in."""
    while True:
        work, is_ours = work_folder(place), False
        with ExitStack() as stack:
            try:
                is_ours = take_lock(work, stack)
                if is_ours and work == work_folder(place):  # the other may have made the folder
                    yield work
                    return
            finally:
                release(work, is_ours)


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def drafting(place: Path) -> Iterator[Path]:
    with working_on(place) as work:
        draft, borrowed = work / DRAFT, {}
        if (work / READY).exists():
            put_in_place(work / READY, place)
        clear(work)
        if place.exists():
            borrowed = {file: identity(file) for file in borrow(place, draft)}
        draft.mkdir(exist_ok=True)
        yield draft
        drop_unchanged(borrowed)
        put_in_place(draft, place)


@contextmanager
def adding_to(folder: Path) -> Iterator[Path]:
    """
    Gives a draft, which holds all that `folder` does. What is added to it goes to `folder` if
    nothing goes wrong. Its files are hard links, so unlink one before you write it anew.
    """
    place = Path(os.path.realpath(folder))
    try:
        with ExitStack() as stack:
            for parent in reversed(place.parents):
                if not parent.exists():
                    stack.callback(remove_if_empty, parent)
                    parent.mkdir(exist_ok=True)
            yield stack.enter_context(drafting(place))
    except OSError as error:
        is_kept = place.is_dir() and not is_unfinished(place)
        raise Failure(f"cannot write {folder}: {error.strerror or error}"
                      + "; the old folder is as it was" * is_kept) from None
