"""Puts one package's files in a root. Links are followed inside it, never to the host's files."""

import os
import shutil
import subprocess
import tarfile
from pathlib import Path

from ..failure import Failure
from ..guest.root import on_host, place_for


def extract(archive: tarfile.TarFile, entry: tarfile.TarInfo, root: Path) -> None:
    if entry.isdir():
        on_host(root, entry.name).mkdir(parents=True, exist_ok=True)
        return
    place = place_for(root, entry.name)
    if entry.issym() and place.is_dir() and not place.is_symlink():
        return  # as dpkg does, keep the folder
    place.parent.mkdir(parents=True, exist_ok=True)
    place.unlink(missing_ok=True)
    if entry.issym():
        place.symlink_to(entry.linkname)
        os.utime(place, (entry.mtime, entry.mtime), follow_symlinks=False)
    elif entry.islnk():
        os.link(on_host(root, entry.linkname), place)
    elif entry.isfile() and (source := archive.extractfile(entry)):
        with open(place, "wb") as file:
            shutil.copyfileobj(source, file)
        # Set-user-ID gives no rights in the guest, and would give ours on the host. It is dropped.
        place.chmod(entry.mode & 0o777 | 0o400)
        os.utime(place, (entry.mtime, entry.mtime))


def unpack(package: Path, root: Path) -> list[str]:
    """Returns the paths of all but its folders."""
    paths = []
    with subprocess.Popen(["dpkg-deb", "--fsys-tarfile", package], stdout=subprocess.PIPE) as dpkg:
        assert dpkg.stdout
        try:
            with tarfile.open(fileobj=dpkg.stdout, mode="r|", bufsize=1 << 16) as archive:
                for entry in archive:
                    extract(archive, entry, root)
                    paths += [] if entry.isdir() else [entry.name.removeprefix(".")]
        except tarfile.TarError as error:
            raise Failure(f"{package.name} is damaged: {error}") from None
        dpkg.stdout.read()
    if dpkg.returncode:
        raise Failure(f"dpkg-deb could not unpack {package.name}")
    return paths


def script_after_install(package: Path) -> str:
    """The text of its postinst, which is empty if it has none."""
    return subprocess.run(["dpkg-deb", "--info", package, "postinst"], capture_output=True,
                          text=True, errors="replace").stdout
