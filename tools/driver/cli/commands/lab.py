"""faultline lab"""

import os
import shutil
import sys
import zipfile
from contextlib import redirect_stdout
from pathlib import Path

from ... import Options, home
from ...failure import BAD_INPUT, Failure, note
from ...labs import (carry, catalog, classes, grading, manifest, marksheet, older, sandbox,
                     submission, tree)
from ...labs.lab import Lab
from ...results import output
from ...saving import destinations, files, folders

DEFAULT_SEED = 1
OPERANDS: dict[str, list[str]] = {"list": [], "export": ["LAB", "DIR"], "grade": ["LAB", "PATH"],
                                  "autograder": ["LAB", "FILE.zip"], "carry": ["LAB", "PATH"]}


def course_for(options: Options) -> list[Lab]:
    if options.course in (None, "all"):
        return catalog.LABS if options.course else []
    labs = [catalog.find(name) for name in options.course.split(",")]
    return [lab for lab in catalog.LABS if lab in labs]


def list_labs() -> None:
    for lab in catalog.LABS:
        print(f"{lab.name:9}  lab {lab.number}: {lab.title}")


def export(lab: Lab, folder: Path, options: Options) -> None:
    def check_empty(path: Path) -> None:
        if path.exists() and (not path.is_dir()
                              or any(entry.name != folders.WORK for entry in path.iterdir())):
            raise Failure(f"{folder} exists already; give a new folder or an empty one")

    check_empty(folder)
    course = course_for(options)
    home.make("build/faultline-sim")
    # By way of a scratch folder, so that an export that fails leaves no solution behind.
    with home.scratch() as scratch:
        lacking = tree.export(lab, scratch / "tree", options.seed, course)
        with folders.adding_to(folder) as draft:
            check_empty(draft)  # another export may have filled it meanwhile
            for path in sorted((scratch / "tree").rglob("*")):
                place = draft / path.relative_to(scratch / "tree")
                if path.is_dir():
                    place.mkdir()
                else:
                    shutil.copy(path, place)
    for machine in lacking:
        note(f"this tree will not build on {machine} computers; if students have them (newer Macs "
             f"are aarch64), install gcc-{machine.replace('_', '-')}-linux-gnu and export again")
    note(f"start with {folder / lab.handout}")


def autograder(lab: Lab, archive: Path, options: Options) -> None:
    """It holds students' trees, and so no solution that a submission could include."""
    destinations.check([str(archive)], [])
    course = course_for(options)
    home.make("build/faultline-sim")
    with home.scratch() as scratch:
        tree.export(lab, scratch / "faultline", options.seed, course, is_for_grading=True)
        for release in older.releases_with(lab):
            try:
                older.export(release, lab, scratch / release.commit, options.seed, course)
            except Failure as failure:
                note(f"the autograder will not grade work on release {release.commit}: {failure}")
        for script in ("setup.sh", "run_autograder"):
            tree.write(scratch / script, tree.from_kit(lab, script))
            (scratch / script).chmod(0o755)
        with files.replacing(archive) as file, zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
            for path in sorted(scratch.rglob("*")):
                packed.write(path, path.relative_to(scratch))


def check_grading(lab: Lab, place: Path, options: Options) -> None:
    if not place.exists():
        raise Failure(f"{place} does not exist; give the student's folder or zip")
    if options.step and options.step > len(lab.steps):
        raise Failure(f"{lab.name} has no step {options.step}; choose from 1 to {len(lab.steps)}")
    if options.csv and options.json == "-":
        raise Failure("--csv and --json - both write to standard output; give --json a file")
    if options.json not in (None, "-"):
        inputs = (path for pattern in ("*.c", "*.zip", "lab.json", "answers.md")
                  for path in place.rglob(pattern) if os.path.exists(options.json))
        destinations.check([options.json], [place, *inputs])


def grade_class(lab: Lab, folder: Path, options: Options) -> None:
    check_grading(lab, folder, options)
    places = classes.submissions_in(folder)
    grader = grading.Grader(lab, options, sandbox.if_possible([folder]))
    rows = classes.grade_all(grader, places, options.jobs)
    if options.json != "-":
        (classes.print_csv if options.csv else classes.print_table)(rows, grader)
    if options.json:
        output.save_json(options.json, classes.as_json(rows, grader))


def grade(lab: Lab, place: Path, options: Options) -> None:
    check_grading(lab, place, options)
    is_own_code = place.resolve() == home.ROOT
    grader = grading.Grader(lab, options,
                            None if is_own_code else sandbox.if_possible([place.parent]))
    printer = marksheet.Printer(lab.name)
    with redirect_stdout(sys.stderr if options.json == "-" else sys.stdout):
        try:
            result = grader.grade(place, options.jobs, printer)
        except Failure as failure:
            # An autograder must write a result, whatever it was given.
            if failure.status == BAD_INPUT and manifest.of_this_tree() and place.is_dir():
                result = grader.nothing([f"Not graded: {failure}"])
            elif isinstance(failure, submission.Ambiguous):
                raise Failure(f"{failure}; for several students, use --class {place}") from None
            else:
                raise
        result.notes.extend(f"{name} has changed, but it is not handed in: the instructor grades "
                            "with the original." for name in manifest.changed_files())
        printer.finish(result)
    if options.json:
        output.save_json(options.json, marksheet.for_gradescope(result))


def carry_forward(lab: Lab, place: Path, options: Options) -> None:
    if not place.exists():
        raise Failure(f"{place} does not exist; give your tree or your zip of {lab.name}")
    carry.carry(lab, place)


def check_tree(action: str, lab: Lab, options: Options) -> None:
    if not (home.ROOT / "labs").is_dir():
        raise Failure(f"lab {action} needs Faultline's source; run tools/faultline in a checkout")
    own = manifest.of_this_tree()
    if action == "carry":
        if not own or own.lab == lab.name:
            raise Failure(f"run this in the tree of a later lab, to bring {lab.name} into it")
    elif own and (action != "grade" or lab.name != own.lab or options.seed is not None):
        raise Failure(f"this is a student's tree; it can only grade {own.lab}, with no --seed")


def check_options(action: str, options: Options) -> None:
    if action != "grade" and (options.json or options.step or options.class_folder is not None):
        raise Failure("--class, --json and --step are for lab grade")
    if options.csv and options.class_folder is None:
        raise Failure("--csv is for lab grade --class")
    if action not in ("export", "autograder") and options.course is not None:
        raise Failure("--course is for lab export and lab autograder; grading needs no such option")
    if action in ("list", "carry") and options.seed is not None:
        raise Failure(f"lab {action} takes no --seed")


def main(options: Options) -> int:
    action, *operands = options.program or [""]
    if action not in OPERANDS:
        problem = f"unknown action {action!r}" if action else "no action was given"
        raise Failure(f"{problem}; choose from {', '.join(OPERANDS)}")
    check_options(action, options)
    operands += [] if options.class_folder is None else [options.class_folder]
    if action == "export" and len(operands) == 1:
        operands.append(Path(operands[0]).stem)  # as in "lab export lab4"
    if len(operands) != len(OPERANDS[action]) or "" in operands:
        raise Failure(" ".join(["usage: faultline lab", action, *OPERANDS[action]])
                      + ", or LAB --class DIR" * (action == "grade"))
    if action == "list":
        list_labs()
        return 0
    lab = catalog.find(operands[0])
    check_tree(action, lab, options)
    options.seed = DEFAULT_SEED if options.seed is None else options.seed
    {"export": export, "grade": grade if options.class_folder is None else grade_class,
     "autograder": autograder, "carry": carry_forward}[action](lab, Path(operands[1]), options)
    return 0
