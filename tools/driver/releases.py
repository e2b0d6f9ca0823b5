"""The releases that courses and scripts depend on. Each is built from git history when needed."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import cache, home
from .failure import BROKEN, Failure


@dataclass(eq=False)
class Release:
    commit: str
    tree_version: int  # in the stamp of its labs' trees
    labs: dict[str, str]  # the files that students hand in, with spaces between them
    has_courses: bool = True  # its lab command takes --course
    cuts_endless_tests: bool = True  # after one such test, its grader waits less for the others


POLICY_FILES = ("mm/policy/clock.c mm/policy/fifo.c mm/policy/lib/sample.c mm/policy/lru.c "
                "mm/policy/mru.c")

# Newest first. A new release needs a row here, and then a higher VERSION in labs/manifest.py.
RELEASES = [
    Release("9802460", 2, {
        "frames": "mm/physical/frame.c mm/space/page_table.c",
        "faults": "mm/fault/fault.c mm/fault/fill.c mm/fault/mapping.c mm/space/space.c",
        "swap": "mm/fault/fill.c mm/fault/mapping.c mm/fault/reclaim.c mm/store/swap.c "
                "mm/store/swap_cache.c",
        "clock": f"{POLICY_FILES} mm/replace/sampler.c mm/space/page_table.c",
        "lru-war": "mm/policy/lru_war.c",
        "cow": "mm/fault/fault.c mm/fault/fill.c mm/fault/mapping.c mm/operations/fork.c",
        "mmap": "mm/fault/fault.c mm/fault/fill.c mm/operations/file_pages.c",
        "thrashing": "kernel/proc/load_control.c kernel/proc/need.c mm/replace/working_set.c",
        "challenge": "mm/policy/mine.c"}),
    Release("bbad7ac", 1, {
        "frames": "mm/frame.c mm/page_table.c",
        "faults": "mm/fault.c mm/fill.c mm/mapping.c mm/page.c",
        "swap": "mm/fill.c mm/page.c mm/reclaim.c mm/swap.c",
        "clock": f"mm/page_table.c {POLICY_FILES} mm/sampler.c",
        "lru-war": "mm/policy/lru_war.c",
        "cow": "mm/cow.c mm/fault.c mm/fill.c mm/page.c",
        "challenge": "mm/policy/mine.c"}, has_courses=False, cuts_endless_tests=False),
]
LAST, FIRST = RELEASES[0], RELEASES[-1]


class NoHistory(Failure):
    pass


def archive(release: Release, *folders: str) -> bytes:
    """These folders of its source, or all of it, as a tar file."""
    done = subprocess.run(["git", "-C", home.ROOT, "archive", release.commit, *folders],
                          capture_output=True) if shutil.which("git") else None
    if not done or done.returncode:
        raise NoHistory(f"release {release.commit} is not in this copy's history; it needs git, "
                        "and a full clone or 'git fetch --unshallow'", BROKEN)
    return done.stdout


def built(release: Release) -> Path:
    """The top of the release's tree, with everything built. It is kept under build/."""
    def fill(tree: Path) -> None:
        source = archive(release)
        tree.mkdir()
        subprocess.run(["tar", "-x", "-C", tree], input=source, check=True)
        if subprocess.call(["make", "-s", "-C", tree], env=home.make_environment(),
                           stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL):
            raise Failure(f"release {release.commit} does not build", BROKEN)

    return cache.kept(home.BUILD / "releases" / release.commit, release.commit, fill)
