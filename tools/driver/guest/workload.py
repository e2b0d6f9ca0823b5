"""A program with its arguments and files, and the archives that take them to the kernel."""

import os
import posixpath
import stat
import tarfile
from io import BytesIO
from pathlib import Path
from typing import Iterable, NamedTuple

from .. import Options, home
from ..failure import Failure
from ..saving import folders
from . import copy_out, executable, root

# Boot options that name a file of strings, and those files. Strings travel this way because the two
# loaders would each quote them differently.
LISTS = {"argv": "/.arguments", "env": "/.environment", "outputs": "/.outputs"}
MAX_ARCHIVE_BYTES = 800 << 20

# What compare runs by default, each sized for 1,024 frames.
BUNDLED = [
    "scan 4096",
    "loop 1536 20",
    "hotloop 1536 20 20",
    "phases 3072 768 12 10000",
    "skew 2048 50000",
    "matmul 1200 16",
    "mergesort 750000",
]


class Workload(NamedTuple):
    name: str
    arguments: list[str]
    archive: Path  # the arguments, the environment and the added files
    root: Path | None  # the packed root, which takes the place of the bundled initrd
    words: list[str]  # the boot options that point into the archive
    outputs: list[copy_out.Wanted]
    input: Path | None = None  # its standard input, if that is not the user's
    added: dict[str, str] = {}  # the host's path for each file that was added, by the guest's
    root_folder: Path | None = None


def bundled_programs() -> list[str]:
    with tarfile.open(home.built(home.INITRD), "r:") as initrd:
        return [posixpath.basename(entry.name) for entry in initrd if entry.isfile()]


def check_file(path: str) -> None:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Failure(f"{path} is not a plain file")
        open(path, "rb").close()
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}") from None


def read_file_option(text: str) -> tuple[str, str]:
    """Returns the host's path and the guest's. A host path may hold colons itself."""
    host, guest = (text, "") if os.path.exists(text) or ":" not in text else text.rsplit(":", 1)
    check_file(host)
    if not guest or guest.endswith("/"):
        guest += os.path.basename(host)
    return host, posixpath.normpath("/" + guest.lstrip("/"))


class Files:
    """What the guest will find: its root if it has one, and the files that are added."""

    def __init__(self, folder: str | None) -> None:
        if folder is not None and not os.path.isdir(folder):
            raise Failure(f"--root {folder} is no folder; "
                          "'faultline fetch PACKAGE -o DIR' makes one")
        if folder is not None and folders.is_unfinished(Path(folder)):
            raise Failure(f"the root {folder} is not whole: a fetch to it is under way, or was "
                          "killed; fetch again")
        self.root = None if folder is None else Path(folder)
        self.added: dict[str, str] = {}  # the host's path for each of the guest's
        self.size = 0  # of those

    def add(self, host: str, guest: str) -> None:
        if self.root:
            if root.on_host(self.root, guest).is_dir():
                guest += "/" + os.path.basename(host)
            guest = root.resolve_folder(self.root, guest)
        self.size += 0 if guest in self.added else os.path.getsize(host)
        earlier = self.added.setdefault(guest, host)
        if guest in LISTS.values() or not os.path.samefile(earlier, host):
            raise Failure(f"two files would be {guest}; give one another name with HOST:GUEST")
        if self.size > MAX_ARCHIVE_BYTES:
            raise Failure(f"the files do not fit in RAM; at most {MAX_ARCHIVE_BYTES >> 20} MiB do")

    def find(self, guest: str) -> str | None:
        """The host's path of a plain file."""
        if not self.root:
            return self.added.get(guest)
        for path in (root.resolve_folder(self.root, guest), root.resolve(self.root, guest)):
            if path in self.added:
                return self.added[path]
        place = root.on_host(self.root, guest)
        return str(place) if os.path.isfile(place) else None

    def check_program(self, name: str, host: str) -> None:
        executable.check(name, host, lambda path: self.find(path) is not None)


def place_program(program: str, files: Files) -> str:
    """With no root, a program of the host's goes in /bin. Returns its name there."""
    name = os.path.basename(program)
    if "/" in program or (program not in bundled_programs() and not files.find(f"/bin/{name}")):
        if "/" not in program and not os.path.exists(program):
            raise Failure(f"no program {program!r}; give the path of a static i386 executable, or "
                          f"one of {', '.join(bundled_programs())}. For a program of Debian's, "
                          + executable.FETCH)
        check_file(program)
        files.add(program, f"/bin/{name}")
    if host := files.find(f"/bin/{name}"):
        files.check_program(program, host)
    return name


def find_in_root(program: str, files: Files, search_path: str) -> None:
    places = [program] if "/" in program else [f"{folder}/{program}"
                                               for folder in search_path.split(":")]
    if host := next(filter(None, map(files.find, places)), None):
        files.check_program(program, host)
    elif os.path.isfile(program):
        raise Failure(f"no program {program!r} in the root {files.root}; to run the host's file, "
                      f"add it with --file, and give /{os.path.basename(program)}")
    else:
        raise Failure(f"no program {program!r} in the root {files.root}"
                      + ("" if "/" in program else f", whose PATH is {search_path}"))


def write_archive(path: Path, contents: dict[str, bytes], files: dict[str, str],
                  date: int = 0) -> None:
    """The host's owners, modes and times are left out, so that they cannot change a run."""
    with tarfile.open(path, "w:", format=tarfile.GNU_FORMAT) as archive:
        for name, data in contents.items():
            entry = tarfile.TarInfo(name.lstrip("/"))
            entry.size = len(data)
            archive.addfile(entry, BytesIO(data))
        for name, host in files.items():
            entry = tarfile.TarInfo(name.lstrip("/"))
            entry.size, entry.mode, entry.mtime = os.path.getsize(host), 0o755, date
            with open(host, "rb") as source:
                archive.addfile(entry, source)


def terminated(strings: Iterable[str]) -> bytes:
    return b"".join(os.fsencode(string) + b"\0" for string in strings)


def prepare(options: Options, command: list[str], archive: Path) -> Workload:
    """Packs all that the program needs. Any number of boots can then use it."""
    files = Files(options.root)
    for text in options.file:
        files.add(*read_file_option(text))
    environment = {"PATH": root.SEARCH_PATH if files.root else "/bin", **dict(options.env)}
    program = command[0]
    if files.root:
        find_in_root(program, files, environment["PATH"])
    else:
        program = ("" if environment["PATH"] == "/bin" else "/bin/") + place_program(program, files)
    outputs = [copy_out.read_option(text) for text in options.outputs]

    lists = {"argv": [program, *command[1:]]}
    if files.root or options.env:
        lists["env"] = [f"{name}={value}" for name, value in environment.items()]
    if outputs:
        lists["outputs"] = [wanted.guest for wanted in outputs]
    words = [f"{key}={LISTS[key]}" for key in lists]
    packed_root, date = None, 0
    if files.root:
        # The clock starts just after the root's last change, so new files are newer, as make needs.
        packed_root, date = archive.with_suffix(".root"), root.survey(files.root)
        words.append(f"epoch={date + 1}")
        root.pack(files.root, packed_root)
    write_archive(archive, {LISTS[key]: terminated(lists[key]) for key in lists}, files.added, date)
    return Workload(os.path.basename(program), command[1:], archive, packed_root, words, outputs,
                    added=files.added, root_folder=files.root)
