"""A folder of the host's that is the guest's /: finds paths in it, and packs it for a boot."""

import os
import subprocess
from pathlib import Path

from ..failure import Failure

MAX_BYTES = 750 << 20  # the kernel uses 896 MiB, and frames and swap need some
MAX_LINKS = 40  # as in Linux
TAR_BLOCK = 512
LAST_DATE = 2_100_000_000  # in 2036, well before a time of 32 bits overflows
SEARCH_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:/usr/games"


def resolve(root: Path, path: str) -> str:
    """Follows links and .. as the guest does, so the result is inside `root`. It need not exist."""
    found: list[str] = []
    left, links = path.split("/")[::-1], 0
    while left:
        name = left.pop()
        if name == "..":
            del found[-1:]
        elif name not in ("", "."):
            place = os.path.join(root, *found, name)
            if not os.path.islink(place):
                found.append(name)
                continue
            if (links := links + 1) > MAX_LINKS:
                raise Failure(f"{path} in {root} leads to a loop of symbolic links")
            target = os.readlink(place)
            found = [] if target.startswith("/") else found
            left += target.split("/")[::-1]
    return "/" + "/".join(found)


def resolve_folder(root: Path, path: str) -> str:
    """The same, but the last name stays even if it is a link: this is where a new file goes."""
    folder, _, name = path.rpartition("/")
    if name in ("", ".", ".."):
        return resolve(root, path)
    return f"{resolve(root, folder).rstrip('/')}/{name}"


def on_host(root: Path, path: str) -> Path:
    return root / resolve(root, path)[1:]


def place_for(root: Path, path: str) -> Path:
    return root / resolve_folder(root, path)[1:]


def survey(root: Path) -> int:
    """
    Returns the time of the last change to anything in it. It stops early at a root that is too
    large, so that a mistake such as --root / fills no disk.
    """
    size, newest, folders, seen = 0, root.stat().st_mtime, [str(root)], set()
    while folders:
        with os.scandir(folders.pop()) as entries:
            for entry in entries:
                size += 2 * TAR_BLOCK  # its header, and the padding after it
                status = entry.stat(follow_symlinks=False)
                newest = max(newest, status.st_mtime)
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                elif entry.is_file(follow_symlinks=False) and entry.inode() not in seen:
                    seen.add(entry.inode())
                    size += status.st_size
                if size > MAX_BYTES:
                    raise Failure(f"the root {root} does not fit in the machine's RAM; at most "
                                  f"{MAX_BYTES >> 20} MiB do")
    return min(max(int(newest), 0), LAST_DATE)


def pack(root: Path, archive: Path) -> None:
    """GNU tar does this several times as fast as Python. It stores links, and follows none."""
    # The archive's own folder is left out, in case the root holds it.
    own_folder = os.path.relpath(archive.parent.resolve(), root.resolve())
    with open(archive, "wb") as file:
        done = subprocess.run(
            ["tar", "--create", "--file=-", "--format=gnu", "--sort=name", "--blocking-factor=256",
             "--owner=0", "--group=0", "--numeric-owner", "--anchored", "--no-wildcards",
             f"--exclude=./{own_folder}", "."],
            cwd=root, env={"PATH": os.environ.get("PATH", os.defpath)},
            stdin=subprocess.DEVNULL, stdout=file, stderr=subprocess.PIPE)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").partition("\n")[0].removeprefix("tar: ")
        raise Failure(f"cannot pack the root {root}: {reason}")
