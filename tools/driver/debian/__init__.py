"""Makes a root from Debian's i386 packages. It needs no privilege, and runs none of their code."""

import os
from pathlib import Path
from typing import Sequence

from .. import cache, home
from ..failure import Failure, note
from ..saving import files, folders
from . import set_up, sources, unpack

# Debian's packages use these without saying so, since every Debian system has them.
BASE = ["base-files", "bash", "coreutils", "dash", "debianutils", "diffutils", "findutils", "grep",
        "gzip", "libc-bin", "mawk", "ncurses-base", "perl-base", "sed", "tar"]

# Names each package that was unpacked. It also shows that the folder is ours to change.
RECORD = "var/lib/faultline/packages"
SYSTEM_FOLDERS = ["bin", "etc", "lib", "sbin", "usr", "var"]


def check_folder(root: Path, name: Path) -> None:
    if os.path.lexists(root) and not root.is_dir():
        raise Failure(f"cannot unpack in {name}: it is not a folder")
    taken = [folder for folder in SYSTEM_FOLDERS if os.path.lexists(root / folder)]
    if taken and not (root / RECORD).exists() and not folders.is_unfinished(root):
        raise Failure(f"cannot unpack in {name}: it has a {taken[0]} that fetch did not make; "
                      "give a new folder")


def recorded_in(root: Path) -> list[str]:
    """Each is a package's name, version and architecture, with _ between them."""
    return (root / RECORD).read_text().split() if (root / RECORD).exists() else []


def add_packages(debs: list[Path], root: Path) -> dict[str, list[str]]:
    """`root` is a draft. Returns the paths in each package, by the package's name."""
    root.touch()
    started = root.stat().st_mtime_ns
    names = {*recorded_in(root), *(deb.stem for deb in debs)}
    (root / RECORD).parent.mkdir(parents=True, exist_ok=True)
    (root / RECORD).unlink(missing_ok=True)
    (root / RECORD).write_text("".join(f"{name}\n" for name in sorted(names)))
    set_up.make_folders(root)
    paths = {deb.name.partition("_")[0]: unpack.unpack(deb, root) for deb in debs}
    set_up.write_missing_files(root)
    set_up.link_alternatives(root, [unpack.script_after_install(deb) for deb in debs])
    set_up.link_libraries(root)
    set_up.fix_dates(root, started)
    return paths


def fetch(packages: Sequence[str], root: Path, release: str | None = None,
          with_depends: bool = True, mirror: str | None = None) -> dict[str, list[str]]:
    """Adds all the packages to `root`, which may be new, or none. Returns the paths in each."""
    check_folder(root, root)
    with home.scratch() as folder:
        with sources.apt_for(packages, with_depends, release, mirror) as apt:
            (apt.download_with_depends if with_depends else apt.download_alone)(packages, folder)
        debs = sorted(folder.glob("*.deb"))
        note(f"unpacking {len(debs)} package{'s' * (len(debs) != 1)} in {root}")
        with folders.adding_to(root) as draft:
            check_folder(draft, root)  # it may have changed during the download
            return add_packages(debs, draft)


def kept_root(name: str, packages: list[str], announcement: str = "") -> Path:
    """A root in the cache. It is fetched when first needed, and again if it lacks a package."""
    with cache.locked(name) as folder:
        done, root = folder / "complete", folder / "root"
        is_whole = done.exists() and root.is_dir() and not folders.is_unfinished(root)
        # `done` lists what was asked for, since a name such as awk is no package's own.
        if not is_whole or set(packages) - {
                each.partition("_")[0] for each in recorded_in(root) + done.read_text().split()}:
            if announcement:
                note(announcement)
            fetch(packages, root)
            files.save(done, " ".join(packages))
    return root
