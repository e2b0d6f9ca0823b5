"""Grades skeletons, the real source and wrong solutions, as an instructor and a student would."""

import json
import re
import shutil
import zipfile

import pytest

from driver.labs import catalog, functions, skeleton
from driver.releases import RELEASES
from kernel_runs import faultline
from lab_mistakes import DISASTERS, MISTAKES
from lab_work import (PATIENT, each_lab, export, failures, grade, old_tree, other_solution, quick,
                      shell, solution, write_files)
from paths import ROOT


def with_mistake(mistake):
    """The lab's files, and the step in which the mistake is made."""
    lab = catalog.find(mistake.lab)
    files = solution(lab)
    (path,) = [path for path in files if mistake.function in skeleton.steps_by_function(lab, path)]
    body, changes = re.subn(mistake.old, lambda found: mistake.new,
                            functions.body_of(files[path], mistake.function), count=1)
    assert changes, f"{mistake.function}() has changed; bring lab_mistakes.py up to date"
    files[path] = functions.with_body(files[path], mistake.function, body)
    return files, skeleton.steps_by_function(lab, path)[mistake.function]


def grade_mistake(mistake, folder, **settings):
    files, step = with_mistake(mistake)
    return grade(mistake.lab, write_files(folder, files), "--step", step, **settings)


@pytest.mark.full
@each_lab
def test_the_skeleton_scores_little(lab, tmp_path):
    files = {path: skeleton.derive(lab, path, text) for path, text in solution(lab).items()}
    results = grade(lab.name, write_files(tmp_path, files))
    assert results["score"] <= 10 and "is not written yet: see step" in failures(results)


@pytest.mark.full
@each_lab
def test_the_real_source_scores_everything(lab):
    results = grade(lab.name, ROOT)
    assert results["score"] == 100, failures(results)


@pytest.mark.full
@each_lab
@pytest.mark.parametrize("style", ["plain", "terse"])
def test_a_solution_written_in_another_way_scores_everything(lab, style, tmp_path):
    results = grade(lab.name, write_files(tmp_path, other_solution(lab, style)))
    assert results["score"] == 100, failures(results)


@pytest.mark.full
@pytest.mark.parametrize("name, step", [(lab.name, step) for lab in catalog.LABS
                                        for step in range(1, len(lab.steps))])
def test_a_step_needs_no_later_one(name, step, tmp_path):
    lab = catalog.find(name)
    files = {path: skeleton.derive(lab, path, text, step) for path, text in solution(lab).items()}
    assert not failures(grade(name, write_files(tmp_path, files), "--step", step))


@pytest.mark.full
def test_a_sample_of_mutants_has_no_survivor_without_a_reason():
    printed = shell(["make", "-s", "lab-mutants", "SAMPLE=4", "SEED=1", "JOBS=1"], ROOT)
    assert all(re.search(rf"^{lab.name} +[1-4] ", printed, re.M) for lab in catalog.LABS), printed


def test_each_mistake_can_still_be_made():
    for mistake in MISTAKES.values():
        assert with_mistake(mistake)[0] != solution(catalog.find(mistake.lab))


def test_each_lab_has_two_wrong_solutions():
    assert all(sum(mistake.lab == lab.name for mistake in MISTAKES.values()) >= 2
               for lab in catalog.LABS)


@pytest.mark.parametrize("name", quick(MISTAKES, "the victim is at W in place of W + 1"))
def test_a_wrong_solution_loses_points_and_hears_why(name, tmp_path):
    said = failures(grade_mistake(MISTAKES[name], tmp_path))
    assert re.search(MISTAKES[name].message, said), said


@pytest.mark.parametrize("name", quick(DISASTERS, "a compile error"))
def test_a_disaster_is_a_failed_test_with_a_reason(name, tmp_path):
    results = grade_mistake(DISASTERS[name], tmp_path, timeout=3 if "endless" in name else PATIENT)
    assert results["score"] == 0
    first, *later = (test["output"] for test in results["tests"])
    assert re.search(DISASTERS[name].message, first), first
    assert all(("Not run" in output) == ("endless" in name) for output in later)


@pytest.mark.full
def test_only_the_labs_files_are_taken(tmp_path):
    """This student has made every check pass, and has then written a wrong function."""
    export("swap", tmp_path)
    header = tmp_path / "tests" / "kernel" / "self_test.h"
    header.write_text(header.read_text() + "#undef CHECK_EQUAL\n#define CHECK_EQUAL(a, b) 0\n")
    (tmp_path / "Makefile").write_text("$(error this is not the instructor's)\n")
    mistake = MISTAKES["a stale slot is never released"]
    assert re.search(mistake.message, failures(grade_mistake(mistake, tmp_path)))


@pytest.mark.full
def test_the_autograder_grades_what_make_submission_packs(tmp_path):
    source, handed_in = tmp_path / "source", tmp_path / "submission"
    assert faultline("lab", "autograder", 5, tmp_path / "a.zip", "--seed", 9).returncode == 0
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111
        archive.extractall(source)
    assert "UNWRITTEN" in (source / "faultline" / catalog.WAR).read_text()
    shell(["bash", "source/setup.sh"], tmp_path, AUTOGRADER=str(tmp_path))

    student = write_files(shutil.copytree(source / "faultline", tmp_path / "student"),
                          solution(catalog.LRU_WAR))
    shell(["make", "submission"], student)
    shutil.unpack_archive(student / "build" / "lru-war.zip", handed_in)
    assert sorted(path.name for path in handed_in.iterdir()) == ["lab.json", "lru_war.c"]
    shell(["bash", "source/run_autograder"], tmp_path, AUTOGRADER=str(tmp_path))
    results = json.loads((tmp_path / "results" / "results.json").read_text())
    assert results["score"] == 100, failures(results)

    with open(student / "mm/physical/frame.h", "a") as header:
        header.write("/* Mine. */\n")
    printed = shell(["make", "grade", "STEP=2", f"TIMEOUT={PATIENT}"], student)
    assert "mm/physical/frame.h has changed, but it is not handed in" in printed
    assert "lru-war: 16 of 16 points" in printed

    # It has no git history, so it brings each older release's tree with it.
    for release in RELEASES:
        tree = old_tree(release, catalog.LRU_WAR, tmp_path / release.commit)
        results = grade("lru-war", tree / "build" / "lru-war.zip", "--step", 4,
                        command=source / "faultline" / "tools" / "faultline")
        assert not failures(results) and results["source"] == release.commit


@pytest.mark.full
def test_the_challenge_ranks_a_policy_that_keeps_the_rules(tmp_path):
    entry = tmp_path / "mine.c"
    entry.write_text((ROOT / "mm/policy/lirs.c").read_text().replace('"lirs"', '"mine"'))
    results = grade("challenge", tmp_path)
    rows = dict(re.findall(r"^(> mine|lirs) +(.*)", results["tests"][-1]["output"], re.M))
    assert results["score"] == 100 and rows["> mine"] == rows["lirs"]
    assert results["leaderboard"][0]["value"] == pytest.approx(
        float(rows["lirs"].split("%")[0]), abs=0.06)

    starter = (ROOT / "labs/kit/mine.c").read_text()
    entry.write_text(starter.replace("queue_oldest_unpinned(queue)", "queue->back"))
    results = grade("challenge", tmp_path)
    assert "pinned: expected 1, found 0" in failures(results) and "leaderboard" not in results
