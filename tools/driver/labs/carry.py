"""Brings a student's own functions from an earlier lab into the tree of a later one."""

import re
from pathlib import Path

from .. import home
from ..failure import Failure, note
from ..saving import files
from . import compiled, functions, manifest, skeleton, submission, templates, tree
from .lab import Lab
from .workshop import excerpt

BACKUPS = "build/before-carry"


def is_written(source: str, name: str) -> bool:
    return name in functions.find_all(source) and (
        "UNWRITTEN" not in functions.words(functions.body_of(source, name)))


def additions(target: str, earlier: str, name: str) -> str:
    """The helpers, variables, types and macros that a function uses, and that `target` lacks."""
    present = {part.name for part in functions.parts(target)} | {""}
    own = [part for part in functions.parts(earlier) if part.name not in present]
    needed = functions.reached_from(earlier, name, {part.name for part in own})
    constants = [part for part in functions.parts(earlier) if part.head.startswith("enum")
                 and part.name not in needed and part.head not in functions.blanked(target)]
    chosen = sorted({*constants, *(part for part in own if part.name in needed)},
                    key=lambda part: part.start)
    return "".join(earlier[part.start:part.end] + "\n" for part in chosen)


def with_function(target: str, earlier: str, name: str) -> str:
    old = [part for part in functions.parts(target) if part.name == name][-1]
    new = functions.find_all(earlier)[name]
    storage = "static " if old.is_static else ""
    text = (f"{additions(target, earlier, name)}{target[old.start:old.head_start]}{storage}"
            f"{compiled.public_head(new)}\n{earlier[new.body_start:new.end]}")
    # The functions that are still compiled may call this one by its second name.
    sharing = "" if old.is_function else compiled.sharing(name)
    target = target[:old.start] + text + target[old.end:] + sharing
    for line in re.findall(r"^#include .*\n", earlier, re.MULTILINE):
        target = functions.with_include(target, line)
    return target


def types_of(source: str, name: str) -> list[str]:
    """What a function takes and returns. A student may have renamed its parameters."""
    head = compiled.public_head([part for part in functions.parts(source) if part.name == name][-1])
    return re.findall(r"\w+|\*", re.sub(r"COMPILED\(.*?\)|\w+(?=\s*[,)\[])", "", head))


def with_functions(lab: Lab, path: str, earlier: str, place: Path,
                   may_be_older: bool) -> tuple[str, list[str]]:
    """This tree's file with the student's functions in it, and their names."""
    target, carried = tree.read(home.ROOT / path), []
    present = {part.name for part in functions.parts(target)}
    for line, header in re.findall(r'(#include "(.*)".*)', earlier) if may_be_older else []:
        earlier = earlier if (home.ROOT / header).exists() else earlier.replace(line, "")
    for name in skeleton.steps_by_function(lab, path):
        if name not in present or not is_written(earlier, name):
            note(f"{name}() is not written in {place}, so this tree keeps its own")
        elif may_be_older and types_of(earlier, name) != types_of(target, name):
            note(f"{name}() takes or returns other types in {place}, so this tree keeps its own")
        else:
            target = with_function(target, earlier, name)
            carried.append(f"{name}()")
    return target, carried


def check_builds(changed: dict[str, str], place: Path) -> None:
    """In a copy, so that this tree stays as it was."""
    with templates.copy_of(home.ROOT) as root:
        for path, text in changed.items():
            tree.write(root / path, text)
        if (done := templates.build(root)).returncode:
            raise Failure(f"this tree does not build with the functions of {place}, so nothing was "
                          f"carried:\n{excerpt(done.stderr)}")


def carry(lab: Lab, place: Path) -> None:
    """Changes this tree, and keeps the files that it changes as they were."""
    entries = submission.gather(place, lab.files)
    may_be_older = submission.stamp_in(entries).get("version") != manifest.VERSION
    if may_be_older:
        note(f"{place} lacks the stamp of this release of Faultline. In another release a lab's "
             "functions may have other names, files and duties, so run make grade afterwards")
    changed, carried = {}, []
    for path, data in submission.take(entries, lab.files)[0].items():
        if (home.ROOT / path).exists():
            text, names = with_functions(lab, path, data.decode(errors="replace"), place,
                                         may_be_older)
            if names:
                changed[path] = text
                carried += names
    if not carried:
        raise Failure(f"{place} holds no function that you wrote for {lab.name}")
    if may_be_older:
        check_builds(changed, place)
    for path, text in changed.items():
        tree.copy(home.ROOT / path, home.ROOT / BACKUPS / lab.name / path)
        files.save(home.ROOT / path, text)
    manifest.accept_changes(list(changed))
    note(f"carried {', '.join(carried)}; the files as they were are in {BACKUPS}/{lab.name}")
