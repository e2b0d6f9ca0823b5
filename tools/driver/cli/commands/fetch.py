"""faultline fetch"""

import posixpath
import re
import shlex
from pathlib import Path

from ... import Options, debian
from ...failure import Failure, note
from ...guest import root

PACKAGE = re.compile(r"[a-z0-9][a-z0-9+.-]*[a-z0-9+]")
MAX_PROGRAMS = 12  # that are named


def package_name(word: str) -> str:
    name = word.removesuffix(":i386")
    if not PACKAGE.fullmatch(name):
        raise Failure(f"{word!r} is not the name of a Debian package, such as gnuplot-nox")
    return name


def programs_of(packages: list[str], paths: dict[str, list[str]], folder: Path) -> list[str]:
    """A program with a package's own name comes first, even if another package brought it."""
    folders = root.SEARCH_PATH.split(":")
    namesakes = [name for name in packages
                 if any(root.on_host(folder, f"{place}/{name}").is_file() for place in folders)]
    own = [posixpath.basename(path) for name in packages for path in paths.get(name, [])
           if posixpath.dirname(path) in folders]
    return list(dict.fromkeys(namesakes + sorted(own, key=lambda name: (len(name), name))))


def main(options: Options) -> int:
    packages = [package_name(word) for word in options.program]
    if not packages or not options.folder:
        raise Failure("give packages and a folder, as in: faultline fetch gnuplot-nox -o root")
    folder = Path(options.folder)
    note(f"fetching {', '.join(packages)} for i386")
    paths = debian.fetch(packages + ([] if options.no_depends else debian.BASE), folder,
                         options.release, not options.no_depends, options.mirror)
    if options.no_depends:
        return 0
    try:
        root.survey(folder)
    except Failure as failure:
        note(f"{failure}. Fetch fewer packages to a new folder, or delete what you do not need")
    programs = programs_of(packages, paths, folder)
    if programs:
        print("Programs:", *programs[:MAX_PROGRAMS], *["..."] * (len(programs) > MAX_PROGRAMS))
    print("To run one:", shlex.join(["faultline", "run", "--root", options.folder, "--",
                                     programs[0] if programs else "PROGRAM"]))
    return 0
