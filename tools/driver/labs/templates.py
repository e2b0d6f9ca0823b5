"""A lab's tree, built once and kept under build/labs. Each submission gets a copy of it."""

import compileall
import hashlib
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

from .. import cache, home
from ..failure import BROKEN, Failure
from . import manifest, tree
from .lab import Lab
from .workshop import BUILT

# What need not be compiled again for every student.
REUSED = ["cross", "host", "bin", "user.a", "initrd.tar", "policies.list", "kernel.elf",
          "faultline-sim"]
KEPT = home.BUILD / "labs"
CHECKOUT_LOCK = KEPT / "checkout.lock"  # several commands may grade side by side


def copy_as_new(source: Path, destination: Path) -> None:
    """For an object whose source was exported, and so has lost its time."""
    tree.copy(source, destination)
    destination.touch()


def reuse_objects(build: Path, folder: Path, own_files: list[str],
                  copy: Callable[[Path, Path], None] = tree.copy) -> None:
    """All but those of `own_files`, and so also no program that those are linked into."""
    own = {f"{kind}/{path.removesuffix('.c')}.o" for kind in REUSED for path in own_files}
    own |= {"kernel.elf", "faultline-sim"} if own_files else set()
    for name in tree.files_under(build, REUSED, litter=()):
        if name not in own:
            copy(build / name, folder / "build" / name)


def build(folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["make", "-s", "-k", "-C", folder, "say=@", *BUILT], text=True,
                          errors="replace", capture_output=True, stdin=subprocess.DEVNULL,
                          env=home.make_environment() | {"CI": ""})


def build_skeleton(folder: Path) -> None:
    if (done := build(folder)).returncode:
        raise Failure(f"the lab's own tree does not build:\n{done.stderr}", BROKEN)
    compileall.compile_dir(folder / "tools" / "driver", quiet=2)


def state_of_source() -> str:
    names = tree.files_under(home.ROOT, [*tree.SHIPPED, "labs"])
    facts = [(name, (status := (home.ROOT / name).stat()).st_mtime_ns, status.st_size)
             for name in names]
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def for_lab(lab: Lab, seed: int) -> Path:
    """A missing compiler is the grader's failure. An error in a student's own tree is a result."""
    def fill(folder: Path) -> None:
        with cache.holding(CHECKOUT_LOCK):
            home.make("all")
        tree.export(lab, folder, seed, is_for_grading=True)
        reuse_objects(home.BUILD, folder, lab.files)
        build_skeleton(folder)

    home.make("build-packages")
    home.make("run-packages")
    if not manifest.of_this_tree():
        return cache.kept(KEPT / f"{lab.name}-{seed}", state_of_source(), fill)
    with cache.holding(CHECKOUT_LOCK):
        build(home.ROOT)
    return home.ROOT


@contextmanager
def copy_of(template: Path) -> Iterator[Path]:
    # A student's own tree may hold anything, and an older release's has other files than today's.
    names = {*tree.SHIPPED, "labs"} if template == home.ROOT else {*os.listdir(template)}
    root = Path(tempfile.mkdtemp(prefix="faultline-")).resolve()
    try:
        for name in tree.files_under(template, sorted(names - {"build", "docs"}), litter=()):
            tree.copy(template / name, root / name)
        reuse_objects(template / "build", root, [])
        yield root
    finally:
        shutil.rmtree(root, ignore_errors=True)
