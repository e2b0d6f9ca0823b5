"""labs/lab.json, the stamp of a student's tree. make submission packs it with the files."""

import hashlib
import json
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from .. import VERSION as PRODUCT_VERSION, home
from ..failure import Failure
from ..saving import files

PATH = "labs/lab.json"
VERSION = 3  # a tree of an earlier version is graded by the release that made it


class Manifest(NamedTuple):
    lab: str
    seed: int
    source: str  # the commit that the tree was made from
    course: list[str]  # the labs whose functions it has only compiled
    fixed: dict[str, str]  # a digest of each source file that is not the student's to change


def of_this_tree() -> Manifest | None:
    """None, unless this command is part of a student's tree."""
    path = home.ROOT / PATH
    if not path.exists():
        return None
    try:
        fields = json.loads(path.read_bytes())
        if fields.pop("version") == VERSION:
            return Manifest(**fields)
    except (ValueError, KeyError, TypeError, AttributeError):
        pass
    raise Failure(f"{path} is damaged or of another version; take it from a fresh copy of the lab")


def write(tree: Path, manifest: Manifest) -> None:
    files.save(tree / PATH, json.dumps({"version": VERSION, **manifest._asdict()}, indent=1))


def source_version() -> str:
    if manifest := of_this_tree():
        return manifest.source
    if (home.ROOT / ".git").exists() and shutil.which("git"):
        commit = subprocess.run(["git", "-C", home.ROOT, "rev-parse", "--short=7", "HEAD"],
                                text=True, capture_output=True).stdout.strip()
        return commit or PRODUCT_VERSION
    return PRODUCT_VERSION


def digest(path: Path) -> str:
    data = path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else None
    return "" if data is None else hashlib.sha256(data).hexdigest()[:16]


def changed_files() -> list[str]:
    manifest = of_this_tree()
    return [name for name, was in (manifest.fixed.items() if manifest else [])
            if digest(home.ROOT / name) != was]


def accept_changes(names: list[str]) -> None:
    if manifest := of_this_tree():
        manifest.fixed.update({name: digest(home.ROOT / name) for name in names
                               if name in manifest.fixed})
        write(home.ROOT, manifest)
