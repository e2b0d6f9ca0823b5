"""Work that was done in a tree of an older release: telling which, grading it, and carrying it."""

import json

import pytest

from driver import home
from driver.failure import Failure
from driver.labs import catalog, functions, older, origin, submission
from driver.releases import LAST, RELEASES
from kernel_runs import faultline
from lab_work import (bare, built, each_lab, export, failures, grade, old_solution, old_tree, shell,
                      solution, write_files)

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.commit)

# The labs take turns, since each way of handing in every lab would take half an hour.
FORMS = ["zip", "course", "bare", "folder"]
CASES = [pytest.param(release, catalog.find(name), FORMS[index % len(FORMS)],
                      id=f"{release.commit}-{name}")
         for release in RELEASES for index, name in enumerate(release.labs)]


def release_of(lab, files, folder):
    entries = submission.gather(write_files(folder, bare(files)), origin.all_files(lab))
    return origin.release_of(lab, entries, {})


@each_lab
def test_bare_files_tell_their_release(lab, tmp_path):
    """Where several releases have the same files, they are the newest one's."""
    assert release_of(lab, solution(lab), tmp_path / "today") is None
    seen = [(bare(solution(lab)), None)]
    for release in older.releases_with(lab):
        files = bare(old_solution(release, lab))
        seen.append((files, release))
        assert release_of(lab, files, tmp_path / release.commit) is next(
            newest for same, newest in seen if same == files)


@pytest.mark.parametrize("then, now", [
    ({"a.c": "void given(void) { old(); }"}, {"a.c": "void given(void) { new(); }"}),
    ({"a.h": "void helper(void);"}, {"a.h": "void renamed(void);"}),
    ({}, {"a.c": "void given(void) {}\nvoid gained(void) {}"})])
def test_a_students_own_code_does_not_hide_the_smallest_change(then, now):
    then, now = ({"a.c": "void given(void) {}", **files} for files in (then, now))
    work = {"a.c": then["a.c"] + "\nvoid mine(void) { helper(); }"}
    assert origin.likeness(work, then) > origin.likeness(work, now)


@pytest.mark.full
@pytest.mark.parametrize("release, lab, form", CASES)
def test_finished_work_gets_its_full_grade(release, lab, form, tmp_path):
    tree = old_tree(release, lab, tmp_path / "tree",
                    *(["--course", "all"] if form == "course" and release.has_courses else []))
    assert json.loads((tree / "labs" / "lab.json").read_text())["version"] == release.tree_version
    files = older.files_of(lab, release)
    assert f"LAB_FILES := {' '.join(files)}\n" in (tree / "mk" / "student.mk").read_text()

    write_files(tmp_path / "bare", bare({path: (tree / path).read_text() for path in files}))
    place = {"folder": tree, "bare": tmp_path / "bare"}.get(form, tree / f"build/{lab.name}.zip")
    results = grade(lab.name, place, *(["--seed", 7] if form == "folder" else []))
    assert results["score"] == 100, failures(results)
    assert form != "folder" or results["source"] == release.commit


@pytest.mark.full
@each_release
def test_an_unfinished_tree_hears_why(release, tmp_path):
    export("swap", tmp_path, command=built(release) / "tools" / "faultline")
    results = grade("swap", tmp_path, "--step", 2)
    assert (results["score"], results["source"]) == (0, release.commit)
    assert "is not written yet" in failures(results) and release.commit in results["output"]


@pytest.mark.full
def test_older_work_is_carried_only_if_it_fits(tmp_path):
    tree = export("cow", tmp_path / "today", "--course", "all")
    shell(["make"], tree)

    def carry(name, place):
        done = faultline("lab", "carry", name, place, command=tree / "tools" / "faultline")
        assert "lacks the stamp of this release" in done.stderr
        return done

    work = old_solution(LAST, catalog.LRU_WAR)
    lost = {catalog.WAR: functions.with_body(work[catalog.WAR], "advance", "{ gone(); }")}
    before = (tree / catalog.WAR).read_text()
    done = carry("lru-war", write_files(tmp_path / "lost", lost))
    assert done.returncode == 2 and "does not build" in done.stderr and "gone" in done.stderr
    assert (tree / catalog.WAR).read_text() == before

    other = {catalog.WAR: work[catalog.WAR].replace(" advance(", " advance(int more, ")}
    assert "advance() takes or returns other types" in carry(
        "lru-war", write_files(tmp_path / "other", other)).stderr
    done = carry("lru-war", old_tree(LAST, catalog.LRU_WAR, tmp_path / "war"))
    assert done.returncode == 0 and "carried advance()" in done.stderr


@each_release
def test_without_the_history_it_says_what_to_fetch(release, tmp_path, monkeypatch):
    monkeypatch.setattr(home, "ROOT", tmp_path)
    monkeypatch.setattr(home, "BUILD", tmp_path / "build")
    with pytest.raises(Failure, match=f"{release.commit} is not in this copy's history.*git fetch"):
        older.export(release, catalog.SWAP, tmp_path / "tree", 1)
