"""
Tells which release a student's work was done in. Its stamp says so. Bare files have none, but
most of each is what the tree came with, and that differs from one release to the next.
"""

import io
import re
import tarfile
from contextlib import suppress
from functools import cache
from posixpath import basename
from typing import Any

from .. import home, releases
from ..failure import Failure
from ..releases import Release
from . import functions, manifest, older, submission, tree
from .lab import Lab
from .packing import Entry
from .quotations import squeezed

FOLDERS = ["base", "kernel", "mm"]
HEADER = re.compile(rf'#include "((?:{"|".join(FOLDERS)})/[\w/]+\.h)"')
CALL_OR_FIELD = re.compile(r"\w+(?=\()|(?<=[.>])\w+")

Texts = dict[str, str]  # by path or by name


@cache
def source_of(release: Release | None) -> Texts:
    """Today's if there is no release. It is empty if this copy does not have the release."""
    if not release or manifest.of_this_tree():
        top = older.packed(release) if release else home.ROOT
        return {name: tree.read(top / name) for name in tree.files_under(top, FOLDERS)}
    with suppress(releases.NoHistory):
        archive = tarfile.open(fileobj=io.BytesIO(releases.archive(release, *FOLDERS)))
        return {entry.name: file.read().decode() for entry in archive
                if (file := archive.extractfile(entry))}
    return {}


def all_files(lab: Lab) -> list[str]:
    """Those of every release, with today's last."""
    return [path for release in [*older.releases_with(lab), None]
            for path in older.files_of(lab, release)]


def texts_in(entries: list[Entry], paths: list[str]) -> Texts:
    texts = {}
    for path in paths:
        for entry in submission.best_matches(entries, path)[:1]:
            with suppress(Failure):
                texts[basename(path)] = submission.text_of(entry).decode(errors="replace")
    return texts


def pieces(text: str) -> set[str]:
    """Each declaration, and each function's head and body, however they are laid out."""
    return {squeezed(part.name + piece) for part in functions.parts(text)
            for piece in (text[part.start:part.body_start], text[part.body_start:part.end])}


def likeness(texts: Texts, source: Texts) -> tuple[int, int, int]:
    """
    First, how many pieces are the same. A file may stay as it was while the headers change, so next
    come the names that the headers know. Last, a file may only have gained pieces.
    """
    same, lacking, used = 0, 0, set()
    for name, text in texts.items():
        own = pieces(text)
        original = max((pieces(source[path]) for path in source if basename(path) == name),
                       key=lambda each: len(each & own), default=set[str]())
        same, lacking = same + len(original & own), lacking + len(original - own)
        used |= {*CALL_OR_FIELD.findall(functions.blanked(text))} - {*functions.find_all(text)}
    known = functions.words("".join(source[path] for path in source if path.endswith(".h")))
    return same, len(used.intersection(known)), -lacking


def release_of(lab: Lab, entries: list[Entry], stamp: dict[str, Any]) -> Release | None:
    """None for today's source. Of those that fit equally well, it is the newest."""
    candidates = older.releases_with(lab)
    if stamp:
        return next((each for each in candidates if each.tree_version == stamp["version"]), None)
    texts = texts_in(entries, all_files(lab))
    best = max([None, *candidates], key=lambda each: likeness(texts, source_of(each)))
    if set(HEADER.findall("".join(texts.values()))) <= source_of(best).keys():
        return best
    # The header that is missing may be in a release that this copy lacks.
    return next((each for each in candidates if not source_of(each)), best)
