"""What Debian's installer and the packages' scripts would have done, as far as programs need."""

import os
import re
from pathlib import Path
from string import Template
from typing import Iterator, NamedTuple

from ..guest.root import on_host, place_for, resolve, resolve_folder

MERGED = ["bin", "lib", "sbin"]  # each is a link to its namesake in /usr
FOLDERS = {"dev": 0o755, "etc": 0o755, "root": 0o755, "tmp": 0o1777, "var/tmp": 0o1777}
FILES = {
    "/etc/passwd": "root:x:0:0:root:/root:/bin/sh\n"
                   "nobody:x:65534:65534:nobody:/nonexistent:/usr/sbin/nologin\n",
    "/etc/group": "root:x:0:\nnogroup:x:65534:\n",
    "/etc/hosts": "127.0.0.1 localhost\n",
    "/etc/nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
}
LIBRARIES = "/usr/lib/i386-linux-gnu"  # ld.so looks here even with no ld.so.cache
DATE = 946_684_800  # the start of 2000; some programs refuse a date before 1980


class Alternative(NamedTuple):
    """One way to provide a general name, such as mawk for awk."""

    priority: int
    links: list[tuple[str, str]]  # the general name and its target; then those that go with it


def make_folders(root: Path) -> None:
    for name in MERGED:
        (root / "usr" / name).mkdir(parents=True, exist_ok=True)
        link(root, f"/{name}", f"/usr/{name}")
    for name, mode in FOLDERS.items():
        on_host(root, name).mkdir(parents=True, exist_ok=True)
        on_host(root, name).chmod(mode)


def write_missing_files(root: Path) -> None:
    for path, text in FILES.items():
        if not os.path.lexists(place := place_for(root, path)):
            place.write_text(text)


def link(root: Path, path: str, target: str) -> None:
    """Only if the target exists and the name is free. It is relative, to work on the host too."""
    place = place_for(root, path)
    if on_host(root, target).exists() and not os.path.lexists(place):
        place.parent.mkdir(parents=True, exist_ok=True)
        place.symlink_to(os.path.relpath(resolve_folder(root, target),
                                         os.path.dirname(resolve_folder(root, path))))


def expand(lines: list[str], variables: dict[str, str]) -> Iterator[str]:
    """Fills in the variables that a script sets plainly, and repeats each loop over plain words."""
    for at, line in enumerate(lines):
        line = Template(line).safe_substitute(variables)
        if setting := re.fullmatch(r"\s*(?:local |readonly |export )?(\w+)=([^$`(;]*)", line):
            variables[setting[1]] = setting[2].strip()
        elif loop := re.match(r"\s*for (\w+) in ([^$`;]*)", line):
            end = next((i for i in range(at, len(lines)) if re.search(r"\bdone\b", lines[i])), at)
            for word in loop[2].split():
                yield from expand(lines[at + 1:end], variables | {loop[1]: word})
        yield line


def alternatives_in(script: str) -> Iterator[Alternative]:
    """Reads the calls of update-alternatives. The script is i386 Debian's, so it is never run."""
    text = re.sub(r"[\"']|^\s*#.*", "", script.replace("\\\n", " "), flags=re.MULTILINE)
    for line in expand(text.splitlines(), {}):
        main = re.search(r"update-alternatives.*--install\s+(/\S+)\s+\S+\s+(/\S+)\s+(-?\d+)?", line)
        if main and "$" not in main[1]:
            yield Alternative(int(main[3] or 0), [
                (main[1], main[2]), *re.findall(r"--slave\s+(/\S+)\s+\S+\s+(/[^\s;]+)", line)])


def link_alternatives(root: Path, scripts: list[str]) -> None:
    """The highest priority gets a name. A name that an earlier fetch gave out stays as it is."""
    found = [each for script in scripts for each in alternatives_in(script)]
    for alternative in sorted(found, reverse=True):
        for path, target in alternative.links:
            if "$" not in path:
                link(root, path, target)


def link_libraries(root: Path) -> None:
    """Without ldconfig's cache, ld.so would miss the folders that packages add to its search."""
    for name in sorted(on_host(root, "/etc/ld.so.conf.d").glob("*.conf")):
        settings = on_host(root, f"/etc/ld.so.conf.d/{name.name}")
        text = settings.read_text(errors="replace") if settings.is_file() else ""
        for folder in re.findall(r"^/\S+", text, re.MULTILINE):
            if resolve(root, folder) != LIBRARIES:
                for library in sorted(on_host(root, folder).glob("*.so*")):
                    link(root, f"{LIBRARIES}/{library.name}", f"{folder}/{library.name}")


def fix_dates(root: Path, since: int) -> None:
    """What fetch made itself gets a fixed date, so that a run does not depend on when that was."""
    for folder, folders, files in os.walk(root):
        for path in [folder, *(os.path.join(folder, name) for name in folders + files)]:
            if os.lstat(path).st_mtime_ns >= since:
                os.utime(path, (DATE, DATE), follow_symlinks=False)
