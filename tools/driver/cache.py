"""Where the command keeps what it can fetch or make again."""

import fcntl
import os
import shutil
import tempfile
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Callable, Iterator

from .failure import Failure
from .saving import files


def top() -> Path:
    """In the user's cache, or among the temporary files for a user who has no home to write in."""
    usual = os.environ.get("XDG_CACHE_HOME", "")
    path = Path(usual if os.path.isabs(usual) else os.path.expanduser("~/.cache"), "faultline")
    with suppress(OSError):
        path.mkdir(parents=True, exist_ok=True)
        if os.access(path, os.W_OK):
            return path
    path = Path(tempfile.gettempdir(), f"faultline-cache-{os.getuid()}")
    path.mkdir(mode=0o700, exist_ok=True)
    if path.lstat().st_uid != os.getuid():
        raise Failure(f"{path} is another user's; set XDG_CACHE_HOME to a folder of your own")
    return path


@contextmanager
def holding(lock: Path) -> Iterator[Path]:
    """Waits until no other command holds this file. Gives the folder that it is in."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with open(lock, "wb") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield lock.parent


def locked(name: str) -> AbstractContextManager[Path]:
    """A folder in the cache, which no other command changes meanwhile."""
    return holding(top() / name / "in-use")


def kept(folder: Path, key: str, fill: Callable[[Path], None]) -> Path:
    """
    `fill` makes the folder, unless it has already done so with the same key. A build remembers
    where it was made, so it is made in place. The key comes last, and a part is never used.
    """
    key_file = Path(f"{folder}.key")
    with holding(Path(f"{folder}.lock")):
        if not (folder.is_dir() and key_file.exists() and key_file.read_text() == key):
            key_file.unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
            try:
                fill(folder)
                files.save(key_file, key)
            except BaseException:
                shutil.rmtree(folder, ignore_errors=True)
                raise
    return folder
