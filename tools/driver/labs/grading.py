"""Puts a student's files into a fresh tree, builds that, and runs a lab's tests on it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any, Callable, Iterable, Iterator

from .. import Options
from ..failure import TIMEOUT, Failure
from ..releases import Release
from . import manifest, marks, older, origin, submission, templates
from .lab import Lab
from .marks import Grade, Mark
from .sandbox import Sandbox
from .workshop import Run, Workshop, stop_all

Show = Callable[[Mark], None]


@contextmanager
def workers(count: int) -> Iterator[ThreadPoolExecutor]:
    """If the command is interrupted, the tests that are running end with it."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    except (SystemExit, KeyboardInterrupt):
        pool.shutdown(wait=False, cancel_futures=True)
        stop_all()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def put_files(files: dict[str, bytes], root: Path) -> None:
    """A file that is the same keeps its time, and so its object."""
    for path, data in files.items():
        if (root / path).read_bytes() != data:
            (root / path).write_bytes(data)


def shown(coming: Iterable[Mark], show: Show) -> list[Mark]:
    found = []
    for mark in coming:
        found.append(mark)
        show(mark)
    return found


def check_stamp(lab: Lab, stamp: dict[str, Any]) -> None:
    if stamp and stamp["version"] > manifest.VERSION:
        raise Failure(f"this work has format {stamp['version']}, from a newer Faultline; grade it "
                      "with the one that made the lab")
    if stamp and stamp.get("lab") != lab.name:
        raise Failure(f"this is work on the lab {str(stamp.get('lab'))[:40]}, not on {lab.name}")


class Grader:
    """Grades any number of submissions for one lab, also from several threads."""

    def __init__(self, lab: Lab, options: Options, sandbox: Sandbox | None) -> None:
        self.lab, self.seed, self.options, self.sandbox = lab, options.seed, options, sandbox
        self.source = manifest.source_version()
        self.templates: dict[Release | None, Path] = {}
        self.lock = Lock()

    def template(self, release: Release | None = None) -> Path:
        with self.lock:
            if release not in self.templates:
                self.templates[release] = (older.template_for(release, self.lab, self.seed)
                                           if release else templates.for_lab(self.lab, self.seed))
            return self.templates[release]

    def nothing(self, notes: list[str]) -> Grade:
        return Grade(notes, marks.all_failed(self.lab, self.options.step, notes[0]), self.source)

    def run_steps(self, workshop: Workshop, jobs: int) -> Iterator[Mark]:
        def run(number: int) -> list[Mark]:
            found = list(marks.verdicts(self.lab.steps[number - 1], workshop))
            return marks.marks_of(self.lab, number, found)

        with workers(jobs) as pool:
            for found in pool.map(run, marks.steps_of(self.lab, self.options.step)):
                yield from found

    def grade_todays(self, workshop: Workshop, build: Run, stamp: dict[str, Any], jobs: int,
                     show: Show) -> Grade:
        if not build.status:
            return Grade([], shown(self.run_steps(workshop, jobs), show), self.source)
        found = marks.all_failed(self.lab, self.options.step,
                                 f"The code does not build:\n{build.trouble()}")
        notes = ["The code does not build."]
        if stamp.get("source", self.source) != self.source and stamp["version"] == manifest.VERSION:
            notes.append(f"Its tree was made from version {str(stamp['source'])[:40]} of "
                         f"Faultline, and this is {self.source}. Try grading it with that version.")
        return Grade(notes, shown(found, show), self.source)

    def grade(self, place: Path, jobs: int, show: Show = lambda mark: None) -> Grade:
        """Raises Failure if the submission cannot be read."""
        entries = submission.gather(place, origin.all_files(self.lab))
        stamp = submission.stamp_in(entries)
        check_stamp(self.lab, stamp)
        release = origin.release_of(self.lab, entries, stamp)
        files, notes = submission.take(entries, older.files_of(self.lab, release))
        if not files:
            return self.nothing(notes)
        with templates.copy_of(self.template(release)) as root:
            put_files(files, root)
            workshop = Workshop(root, self.options.timeout, self.sandbox)
            build = workshop.build(jobs)
            # An older release's grader would wait for an endless build all over again.
            if release and build.status != TIMEOUT:
                grade = older.grade(release, self.lab, workshop, self.options, jobs)
                shown(grade.marks, show)
            else:
                grade = self.grade_todays(workshop, build, stamp, jobs, show)
        return grade._replace(notes=notes + grade.notes)
