"""Where the tests find the project, its build and the public traces."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
FAULTLINE = ROOT / "tools" / "faultline"
SIMULATOR = BUILD / "faultline-sim"
SHARED = Path(os.environ.get("FAULTLINE_SHARED", ROOT.parent / "shared"))


def shared(pattern):
    """A path in SHARED. That folder may hold any part of its files, so a test skips without it."""
    return next(SHARED.glob(pattern), None) or pytest.skip(
        f"{SHARED} has no {pattern}; FAULTLINE_SHARED names that folder")


def copy_with_build(target, ignore, symlinks=False):
    """Other tests work in build/ meanwhile, so labs' trees are left out, and files may vanish."""
    def left_out(folder, names):
        return {*ignore(folder, names), *(["labs"] if Path(folder) == BUILD else [])}

    try:
        shutil.copytree(ROOT, target, symlinks=symlinks, ignore=left_out)
    except shutil.Error as error:
        if any(BUILD not in Path(source).parents or "No such file" not in why
               for source, _, why in error.args[0]):
            raise
    return target
