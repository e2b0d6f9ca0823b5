"""What the studies share: their settings, their tables in the manual, and the files they keep."""

import json
import os
import re
import subprocess
import sys
from argparse import Namespace
from types import SimpleNamespace

import pytest

from driver import home, jobs
from driver.failure import Failure
from driver.labs import catalog
from paths import ROOT, shared
from studies import lab_mutants, ranking, scoring, tables
from studies.bench import beside_linux, timing

SOURCES = "".join(path.read_text() for path in (ROOT / "tools" / "studies").rglob("*.py"))
PAGE = "before\n<!-- table: one -->\nold\n<!-- end of table -->\n" \
       "<!-- table: two -->\nother\n<!-- end of table -->\nafter\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "page.md").write_text(PAGE)
    monkeypatch.setattr(home, "ROOT", tmp_path)
    monkeypatch.setattr(home, "BUILD", tmp_path / "build")
    monkeypatch.setattr(tables, "handed_in", {})
    for name in tables.USUAL_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DOCS", "1")
    return tmp_path / "docs" / "page.md"


def study(*names):
    """A new one, whose author has given no thought to DOCS."""
    def main():
        for name in names:
            tables.publish(name, [["name", "size"], [r"a\1", "2"]])
    return SimpleNamespace(main=main)


def test_a_table_goes_into_the_manual_only_when_asked(page, monkeypatch):
    for asked in ("", "0", "1", "1"):
        monkeypatch.setenv("DOCS", asked)
        tables.run(study("one"), ["", "--jobs", "2"])
        assert page.read_text() == (PAGE if asked != "1" else PAGE.replace(
            "old\n", "\n| name | size |\n|---|--:|\n| a\\1 | 2 |\n\n"))


@pytest.mark.parametrize("names, words, cause", [
    (["one"], ["--new-option"], "whole study.*--new-option"), (["one", "three"], [], "three")])
def test_a_study_that_is_narrowed_or_fails_leaves_the_manual(names, words, cause, page):
    with pytest.raises(Failure, match=cause):
        tables.run(study(*names), words)
    assert page.read_text() == PAGE


@pytest.mark.parametrize("line", [
    "partitioning MIX=trio", "partitioning POLICY=lru", "thrashing COPIES=1:2", "ranking",
    "lab-mutants ONLY=survivors", "bench-alone ROUNDS=1", "bench-growth-alone CLOCK=cpu",
    "bench-release-alone BYTES=9", "bench-sim-alone", "unseen OPTIMISE=-O0"])
def test_a_part_of_a_study_is_refused_before_any_work(line):
    """Only the study's own command is run, so nothing is built or fetched."""
    target, *settings = line.split()
    recipe = subprocess.run(["make", "-sn", target, *settings], cwd=ROOT, capture_output=True,
                            text=True, env=home.make_environment()).stdout.splitlines()
    start = next(at for at, text in enumerate(recipe) if "-m studies" in text)
    command = f"exec env DOCS=1 FAULTLINE_MIRROR=file:/nonesuch {' '.join(settings)} "
    done = subprocess.run(command + "\n".join(recipe[start:]), shell=True, cwd=ROOT,
                          capture_output=True, text=True, timeout=60)
    assert done.returncode and "DOCS=1 needs the whole study" in done.stderr


def test_every_variable_that_a_study_reads_is_known_to_change_it():
    read = re.findall(r'(?:environ\.get\(|environ\[|getenv\()"(\w+)"', SOURCES)
    assert set(read) - {"DOCS"} <= set(tables.USUAL_VARIABLES)


def test_the_manual_takes_only_the_public_traces_themselves(tmp_path):
    tables.check_traces(str(shared("traces/lirs/cs.trace.gz").parent), ["cs"])
    (tmp_path / "cs.trace").write_text("1\n2\n")
    with pytest.raises(Failure, match="not the public trace"):
        tables.check_traces(str(tmp_path), ["cs"])


def test_a_benchmark_that_fails_leaves_the_old_rows(tmp_path, monkeypatch):
    def part(rounds):
        yield beside_linux.Row("case", rounds, 2, "s")
        assert rounds == 1

    monkeypatch.setattr(beside_linux, "RESULTS", tmp_path / "bench.csv")
    monkeypatch.setattr(beside_linux, "PARTS", {"only": part})
    monkeypatch.setattr(sys, "argv", ["study", "1"])
    beside_linux.main()
    sys.argv[1] = "2"
    with pytest.raises(AssertionError):
        beside_linux.main()
    assert (tmp_path / "bench.csv").read_text() == "case,faultline,linux,unit\ncase,1,2,s\n"


def test_benchmarks_take_turns_with_all_that_they_build(tmp_path):
    """The build is a stand-in, which fails if another is under way."""
    (tmp_path / "Makefile").write_text(
        f"BUILD := .\nSTUDY := true\ninclude {ROOT}/mk/bench.mk\n"
        "run-packages traces-packages:\n"
        "faultline-sim:\n\t@mkdir busy && sleep 0.3 && rmdir busy\n")
    both = [subprocess.Popen(["make", "-s", "bench-traces"], cwd=tmp_path,
                             env=home.make_environment()) for _ in range(2)]
    assert [each.wait() for each in both] == [0, 0]


def test_a_recording_is_kept_only_until_its_job_changes(tmp_path, monkeypatch):
    def references(command):
        trace = ranking.record_workloads([command])["loop"]
        return json.loads(scoring.simulator("run", trace, "--frames", 400)[0])["references"]

    monkeypatch.setattr(ranking, "RECORDINGS", tmp_path)
    assert references("loop 30 2") < (longer := references("loop 30 4"))
    monkeypatch.setattr(ranking, "faultline", None)
    assert references("loop 30 4") == longer and len([*tmp_path.glob("*.fltrace")]) == 1


def test_the_start_of_a_recording_is_a_whole_trace(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "RECORDINGS", tmp_path)
    monkeypatch.setattr(ranking, "ENTRIES", 50)
    trace = ranking.record_workloads(["loop 30 4"])["loop"]
    assert json.loads(scoring.simulator("run", trace, "--frames", 400)[0])["references"] == 50


def test_all_that_can_change_a_recording_changes_its_name(tmp_path, monkeypatch):
    def digest(*words):
        with home.scratch() as folder:
            return ranking.digest_of(["--job", "hypercube", *words], folder)

    def job(command, text):
        monkeypatch.setitem(jobs.JOBS, "hypercube",
                            jobs.Job(None, command, {"in": lambda: text}, 8))

    seen = [digest(), digest("--window", "16")]
    assert digest() == seen[0]
    for command, text in (("echo", b"a"), ("echo 1", b"a"), ("echo 1", b"b")):
        job(command, text)
        seen.append(digest())
    for name in ("KERNEL", "RECORDER"):
        (tmp_path / name).write_text("another")
        monkeypatch.setattr(home, name, tmp_path / name)
        seen.append(digest())
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/echo").write_bytes((home.BUILD / "bin/echo").read_bytes())
    (tmp_path / "bin/echo").chmod(0o755)
    for text in "ab":
        (tmp_path / "bin/data").write_text(text)
        os.utime(tmp_path / "bin/data", (0, 0))
        seen.append(digest("--root", str(tmp_path)))
    assert len(set(seen)) == len(seen)


def test_mutants_are_graded_again_when_the_solution_changes(page, monkeypatch):
    lab, graded = catalog.find("lru-war"), []
    monkeypatch.setattr(lab_mutants, "cases_of", lambda lab: [lab_mutants.Case("a", 1, "", "")])
    monkeypatch.setattr(lab_mutants, "grade_mutants", lambda *_: graded.append(text) or [
        ("a", lab_mutants.Outcome(lab_mutants.CAUGHT))])
    for folder in (home.BUILD / "labs", (home.ROOT / lab.files[0]).parent):
        folder.mkdir(parents=True)
    for text in ("one", "one", "two"):
        (home.ROOT / lab.files[0]).write_text(text)
        lab_mutants.study(lab, Namespace(sample=None, only="new", jobs=1))
    assert graded == ["one", "two"]


def test_each_table_of_a_study_has_one_place_in_the_manual():
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    names = re.findall(r'\b(?:publish|put_in_manual)\("([^"]+)"', SOURCES)
    assert names and [name for name in names if manual.count(f"<!-- table: {name} -->") != 1] == []


@pytest.mark.parametrize("words, cause", [(["0"], "ROUNDS"), (["1", "a,c"], "PARTS.*a, b")])
def test_a_bad_setting_is_named(words, cause, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["study", *words])
    with pytest.raises(SystemExit, match=cause):
        timing.chosen_work(["a", "b"])
