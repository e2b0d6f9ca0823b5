"""
Work that was done in a tree of an older release. It need not compile in today's source, so that
release grades it, with its own source and tests. origin.py tells which release that is.
"""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import Sequence

from .. import Options, cache, home, releases
from ..failure import BROKEN, Failure
from ..releases import RELEASES, Release
from . import manifest, templates
from .lab import Lab, Verdict
from .marks import Grade, Mark
from .sandbox import PYTHON
from .workshop import ENDLESS, OUT_OF_CPU_TIME, RUN_LIMITS, Workshop

MOST_TESTS = 30


def releases_with(lab: Lab) -> list[Release]:
    return [release for release in RELEASES if lab.name in release.labs]


def files_of(lab: Lab, release: Release | None) -> list[str]:
    """With no release, today's."""
    return release.labs[lab.name].split() if release else lab.files


def packed(release: Release) -> Path:
    """Where an autograder, which has no history, has that release's tree."""
    return home.ROOT.parent / release.commit


def export(release: Release, lab: Lab, folder: Path, seed: int, course: Sequence[Lab] = ()) -> Path:
    """
    Makes the tree that the release puts in its own autograder, since that one can link the files
    of any course's students. Returns the top of the release's source.
    """
    try:
        source = releases.built(release)
    except Failure as reason:
        raise Failure(f"this work needs an older Faultline, but {reason}", BROKEN) from None
    names = [each.name for each in course if each.name in release.labs and release.has_courses]
    with home.scratch() as scratch:
        done = subprocess.run(
            [PYTHON, source / "tools" / "faultline", "lab", "autograder", lab.name, scratch / "zip",
             f"--seed={seed}", *([f"--course={','.join(names)}"] if names else [])],
            text=True, capture_output=True)
        if done.returncode:
            raise Failure(f"release {release.commit} cannot make the lab: {done.stderr}", BROKEN)
        with zipfile.ZipFile(scratch / "zip") as archive:
            for entry in archive.infolist():
                os.chmod(archive.extract(entry, scratch), entry.external_attr >> 16 & 0o777)
        shutil.move(scratch / "faultline", folder)
    return source


def template_for(release: Release, lab: Lab, seed: int) -> Path:
    def fill(folder: Path) -> None:
        source = export(release, lab, folder, seed)
        templates.reuse_objects(source / "build", folder, files_of(lab, release),
                                templates.copy_as_new)
        templates.build_skeleton(folder)

    if not manifest.of_this_tree():
        return cache.kept(templates.KEPT / f"{release.commit}-{lab.name}-{seed}", release.commit,
                          fill)
    if not packed(release).is_dir():
        raise Failure("this is work from an older release; grade it in a checkout of Faultline "
                      "that has its git history")
    return packed(release)


def grade(release: Release, lab: Lab, workshop: Workshop, options: Options, jobs: int) -> Grade:
    """Runs the old tree's own grader on the files that are in that tree."""
    results = workshop.new_file()
    if not release.cuts_endless_tests:
        workshop.cpu_seconds = max(5, round(options.timeout / 4))
    run = workshop.execute(
        [PYTHON, "tools/faultline", "lab", "grade", lab.name, ".", f"--json={results}",
         f"--jobs={jobs}", f"--timeout={options.timeout}",
         *([f"--step={options.step}"] if options.step else [])],
        RUN_LIMITS, MOST_TESTS * max(options.timeout, 20), may_change_tree=True)
    if run.status:
        raise Failure(f"release {release.commit} could not grade this: {run.trouble()}")
    titles = dict(re.findall(r"^Step (\d+): (.*)", run.output, re.MULTILINE))
    found = []
    saved = json.loads(workshop.written(results).read_bytes())
    for test in saved["tests"]:
        step, place = test["number"].split(".")
        output = OUT_OF_CPU_TIME.sub(ENDLESS.format(workshop.cpu_seconds or 0), test["output"])
        found.append(Mark(int(step), titles[step], int(place), test["name"], int(test["max_score"]),
                          Verdict(test["score"] == test["max_score"], output)))
    for entry in saved.get("leaderboard", []):
        found[-1] = found[-1]._replace(verdict=found[-1].verdict._replace(ranking=entry["value"]))
    return Grade([*saved["output"].splitlines(), f"This work was done in release {release.commit}, "
                  "so that release's tests graded it."], found, release.commit)
