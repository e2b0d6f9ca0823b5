"""Grades a class: each folder or archive in one folder is a student's."""

import csv
import sys
from pathlib import Path
from typing import Any, NamedTuple

from ..failure import Failure, note
from ..results import output
from ..results.layout import columns
from . import marks, marksheet, packing
from .grading import Grader, workers
from .marks import Grade


class Row(NamedTuple):
    student: str
    grade: Grade


def submissions_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise Failure(f"{folder} is not a folder; --class takes the folder that holds each "
                      "student's folder or zip")
    found = []
    for path in sorted(folder.iterdir(), key=lambda path: (name_of(path).casefold(), path.name)):
        if packing.is_litter((path.name,)):
            continue
        if path.is_dir() or packing.ARCHIVE.search(path.name):
            found.append(path)
        else:
            note(f"passing over {one_line(path.name)}, which is no folder or zip")
    if not found:
        raise Failure(f"{folder} holds no student's folder or zip")
    return found


def name_of(path: Path) -> str:
    return path.name if path.is_dir() else packing.ARCHIVE.sub("", path.name)


def one_line(text: str) -> str:
    return marksheet.printable(text).replace("\n", " ")


def grade_all(grader: Grader, places: list[Path], jobs: int) -> list[Row]:
    names = [name_of(place) for place in places]

    def grade(place: Path) -> Row:
        try:
            found = grader.grade(place, jobs=1)
        except Exception as error:  # whatever one submission causes, the others are graded
            found = grader.nothing([f"Not graded: {error}"])
        if names.count(name_of(place)) > 1:
            found.notes.append(f"This student has several submissions. This one is {place.name}.")
        if sys.stderr.isatty():
            note(f"graded {one_line(place.name)}")
        return Row(name_of(place), found)

    grader.template()  # if this fails, it is no student's fault
    with workers(jobs) as pool:
        return list(pool.map(grade, places))


def cells(rows: list[Row], grader: Grader) -> list[list[Any]]:
    """The first list is the heading."""
    steps = marks.steps_of(grader.lab, grader.options.step)
    return [["student", "score", "max_score", *(f"step_{step}" for step in steps), "note"], *(
        [one_line(student), grade.score, grade.points,
         *(sum(mark.score for mark in grade.marks if mark.step == step) for step in steps),
         one_line(" ".join(grade.notes))] for student, grade in rows)]


def print_table(rows: list[Row], grader: Grader) -> None:
    every = cells(rows, grader)
    lines = columns([list(map(str, row[:-1])) for row in every]).splitlines()
    for line, row in zip(lines, every):
        print(f"{line}   {row[-1]}".rstrip())


def print_csv(rows: list[Row], grader: Grader) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows(
        map(output.as_text, row) for row in cells(rows, grader))


def as_json(rows: list[Row], grader: Grader) -> dict[str, Any]:
    return {"lab": grader.lab.name, "students": [
        {"student": student, **marksheet.for_gradescope(grade)} for student, grade in rows]}
