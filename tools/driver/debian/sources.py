"""
Chooses where i386 packages come from. The first of these that has them is used:

    1. the mirror that the user names, and then no other
    2. the host's own sources
    3. the mirror of Debian in those sources, when they ask it for other architectures only
    4. Debian's own archive
"""

import hashlib
import os
import platform
import re
import shutil
from contextlib import contextmanager, suppress
from typing import Iterator, Sequence

from .. import cache, home
from ..failure import Failure, note
from .apt import Apt

ARCHIVE = "http://deb.debian.org/debian"  # apt checks signatures, so it needs no https
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
RELEASE = "bookworm"  # for a host that is not Debian; the manual's figures come from it

DEBIAN_MAIN = ("Origin: Debian", "Label: Debian", "Component: main")
I386 = "Architecture: i386"


def checked(mirror: str) -> str:
    """It goes into a line of apt's sources, where a space, a quote or a # would start more."""
    if not re.fullmatch(r'[a-z][a-z0-9+]*:/[^\s"#]+', mirror):
        raise Failure(f"the mirror {mirror!r} is no URL; give one such as http://HOST/debian or "
                      "file:/srv/debian, with %20 for a space")
    return mirror


def keyring() -> str:
    if named := os.environ.get("FAULTLINE_KEYRING"):
        if not os.path.isfile(named):
            raise Failure(f"FAULTLINE_KEYRING names {named}, which is no file")
        if re.search(r'[\s,"#%\]]', path := os.path.abspath(named)):
            raise Failure(f"FAULTLINE_KEYRING names {path}, a path that apt would split; copy it "
                          "to one with no spaces or commas")
        return path
    if not os.path.exists(KEYRING):
        with suppress(Failure):
            home.make("fetch-packages")
    if not os.path.exists(KEYRING):
        raise Failure(f"Debian's signatures cannot be checked without {KEYRING}; install the "
                      "package debian-archive-keyring, or name a copy with FAULTLINE_KEYRING")
    return KEYRING


def usual_release() -> str:
    with suppress(OSError):
        system = platform.freedesktop_os_release()
        if system["ID"] == "debian":
            return system.get("VERSION_CODENAME", RELEASE)
    return RELEASE


def updated(apt: Apt) -> Apt:
    apt.update()
    if not apt.lists(I386):
        raise Failure("it has no i386 packages")
    return apt


@contextmanager
def first_that_answers(mirrors: list[str], release: str) -> Iterator[Apt]:
    keys, problems = keyring(), []
    for mirror in mirrors:
        source = f"deb [signed-by={keys}] {checked(mirror)} {release} main\n"
        # Each source has its own lists, so none is trusted because of another's keys.
        with cache.locked(f"apt/{hashlib.sha256(os.fsencode(source)).hexdigest()[:16]}") as state:
            try:
                apt = updated(Apt(state, source))
            except Failure as failure:
                problems.append(f"{mirror}: {failure}")
                continue
            note(f"using Debian {release} from {mirror}")
            yield apt
            return
    raise Failure(f"cannot get Debian {release} from {'; nor from '.join(problems)}. "
                  "Name a mirror of Debian with fetch --mirror, or with FAULTLINE_MIRROR")


def is_enough(host: Apt, packages: Sequence[str], with_depends: bool) -> bool:
    """Ubuntu has a few i386 packages, but its libraries and Debian's cannot share a root."""
    if host.lists(*DEBIAN_MAIN, I386):
        return True
    return not host.lists("Origin: Ubuntu") and host.offers(packages, with_depends)


@contextmanager
def apt_for(packages: Sequence[str], with_depends: bool, release: str | None,
            mirror: str | None) -> Iterator[Apt]:
    """Its lists are up to date, and no other command changes them meanwhile."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb")):
        raise Failure("fetching needs Debian's apt-get and dpkg-deb; run faultline fetch on a "
                      "Debian machine, and copy its folder here for --root")
    if mirror is None:
        mirror = os.environ.get("FAULTLINE_MIRROR") or None
    if mirror is not None:
        mirrors = [mirror]
    else:
        with cache.locked("apt/host") as state:
            host = Apt(state)
            try:
                host.update()
            except Failure as failure:
                note(f"the host's sources do not answer: {failure}")
            if not release and is_enough(host, packages, with_depends):
                yield host
                return
            own = host.lists(*DEBIAN_MAIN)
        mirrors = [url for url, _ in own[:1]]
        mirrors.append(os.environ.get("FAULTLINE_FALLBACK_MIRROR") or ARCHIVE)
        if own and not release:
            release = own[0][1].partition("-")[0]  # bookworm-updates holds only the changes
    with first_that_answers(mirrors, release or usual_release()) as apt:
        yield apt
