"""Takes a lab's files, and nothing else, from what a student handed in."""

import codecs
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from ..failure import Failure
from . import manifest, packing
from .packing import Entry, Names

MOST_BYTES = 1 << 20
MOST_ARCHIVES = 40  # in one submission, however they are nested


class Ambiguous(Failure):
    pass


class Match(NamedTuple):
    top: Names  # the folder that the path is taken to start from
    doubt: int  # 0 for the whole path, 1 for the name alone, 2 for a changed name
    entry: Entry


def match(entry: Entry, path: str) -> Match | None:
    """A browser saves swap.c as "swap (1).c", and Canvas as "ada_12_34_swap-1.c"."""
    wanted, names = tuple(path.split("/")), tuple(name.lower() for name in entry.names)
    if names[-len(wanted):] == wanted:
        return Match(entry.names[:-len(wanted)], 0, entry)
    if names[-1] == wanted[-1]:
        return Match(entry.names[:-1], 1, entry)
    stem, suffix = (re.escape(part) for part in wanted[-1].rsplit(".", 1))
    if re.fullmatch(rf"(.*\d_)?{stem}( ?\(\d+\)|[- ]\d+)?\.{suffix}(\.txt)?", names[-1]):
        return Match(entry.names[:-1], 2, entry)
    return None


def best_matches(entries: list[Entry], path: str) -> list[Entry]:
    """A copy in a folder further down is taken for a backup."""
    found = list(filter(None, (match(entry, path) for entry in entries)))
    least_doubt: dict[Names, int] = {}
    for top, doubt, _ in found:
        least_doubt[top] = min(doubt, least_doubt.get(top, doubt))
    return [entry for top, doubt, entry in found if doubt == least_doubt[top] and not any(
        top[:depth] in least_doubt for depth in range(len(top)))]


def gather(place: Path, paths: list[str]) -> list[Entry]:
    """All its files. An archive is opened unless the lab's files lie beside it or above it."""
    entries, trouble = packing.entries(place), None
    if not place.is_dir() and not place.name.lower().endswith((".c", ".c.txt")):
        entries = packing.in_archive(entries[0])
    for _ in range(MOST_ARCHIVES):
        tops = {found.top for entry in entries for path in paths if (found := match(entry, path))}
        archive = next((entry for entry in entries if packing.ARCHIVE.search(entry.names[-1])
                        and not any(entry.names[:len(top)] == top for top in tops)), None)
        if not archive:
            break
        entries.remove(archive)
        try:
            entries = packing.limited(iter(entries + packing.in_archive(archive)), place.name)
        except Failure as failure:
            trouble = trouble or failure
    if trouble and not any(best_matches(entries, path) for path in paths):
        raise trouble
    return entries


def text_of(entry: Entry) -> bytes:
    """As a compiler wants it. Notepad may have saved it as UTF-16, or with a mark in front."""
    data = packing.contents(entry, MOST_BYTES)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")


def stamp_in(entries: list[Entry]) -> dict[str, Any]:
    """What the tree said of itself. Empty if the student handed in bare files."""
    found = best_matches(entries, manifest.PATH)
    try:
        fields = json.loads(text_of(found[0])) if len(found) == 1 else {}
    except (Failure, ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) and isinstance(fields.get("version"), int) else {}


def take(entries: list[Entry], paths: list[str]) -> tuple[dict[str, bytes], list[str]]:
    """The files by path, and a note on each that cannot be had."""
    files, notes = {}, []
    for path in paths:
        found = best_matches(entries, path)
        try:
            versions = {text_of(entry): entry for entry in found}
        except Failure as failure:
            notes.append(f"{failure}. Its functions count as not written.")
            continue
        if len(versions) > 1:
            first, second, *_ = versions.values()
            raise Ambiguous(f"{path} was handed in twice, as {first} and {second}, which differ")
        if versions:
            (files[path],) = versions
        else:
            notes.append(f"{path} was not handed in. Its functions count as not written.")
    if not any(best_matches(entries, path) for path in paths):
        notes = [f"None of the lab's files was handed in: {', '.join(paths)}."]
    return files, notes
