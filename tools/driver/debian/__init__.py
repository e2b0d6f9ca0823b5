"""Makes a root from Debian's i386 packages. It needs no privilege, and runs none of their code."""

import os
from pathlib import Path
from typing import Sequence

from .. import cache, home
from ..failure import Failure, note
from . import apt, set_up, unpack

# Debian's packages use these without saying so, since every Debian system has them.
BASE = ["base-files", "bash", "coreutils", "dash", "debianutils", "diffutils", "findutils", "grep",
        "gzip", "libc-bin", "mawk", "ncurses-base", "perl-base", "sed", "tar"]

# Names each package that was unpacked. It also shows that the folder is ours to change.
RECORD = "var/lib/faultline/packages"
SYSTEM_FOLDERS = ["bin", "etc", "lib", "sbin", "usr", "var"]


def check_folder(root: Path) -> None:
    if os.path.lexists(root) and not root.is_dir():
        raise Failure(f"cannot unpack in {root}: it is not a folder")
    taken = [name for name in SYSTEM_FOLDERS if os.path.lexists(root / name)]
    if taken and not (root / RECORD).exists():
        raise Failure(f"cannot unpack in {root}: it has a {taken[0]} that fetch did not make; "
                      "give a new folder")


def add_packages(files: list[Path], root: Path) -> dict[str, list[str]]:
    """Returns the paths in each package, by the package's name."""
    root.mkdir(parents=True, exist_ok=True)
    root.touch()
    started = root.stat().st_mtime_ns
    (root / RECORD).parent.mkdir(parents=True, exist_ok=True)
    (root / RECORD).touch()
    set_up.make_folders(root)
    paths = {file.name.partition("_")[0]: unpack.unpack(file, root) for file in files}
    set_up.write_missing_files(root)
    set_up.link_alternatives(root, [unpack.script_after_install(file) for file in files])
    set_up.link_libraries(root)
    names = {*(root / RECORD).read_text().split(), *(file.stem for file in files)}
    (root / RECORD).write_text("".join(f"{name}\n" for name in sorted(names)))
    set_up.fix_dates(root, started)
    return paths


def fetch(packages: Sequence[str], root: Path, release: str | None = None,
          with_depends: bool = True) -> dict[str, list[str]]:
    """Adds the packages to `root`, which may be new. Returns the paths in each."""
    check_folder(root)
    with home.scratch() as folder:
        files = apt.download(packages, folder, release, with_depends)
        note(f"unpacking {len(files)} package{'s' * (len(files) != 1)} in {root}")
        return add_packages(files, root)


def kept_root(name: str, packages: list[str], announcement: str = "") -> Path:
    """A root in the cache. It is fetched when first needed."""
    with cache.locked(name) as folder:
        done, root = folder / "complete", folder / "root"
        if not done.exists() or not root.is_dir():
            if announcement:
                note(announcement)
            fetch(packages, root)
            done.touch()
    return root
