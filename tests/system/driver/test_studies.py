"""What the studies share: their settings, their tables in the manual, and the files they keep."""

import csv
import json
import re
import subprocess
import sys
from argparse import Namespace
from types import SimpleNamespace

import pytest

from driver import home
from driver.failure import Failure
from driver.labs import catalog
from paths import ROOT, shared
from studies import lab_mutants, paper_live, read_ahead, tables
from studies.bench import beside_linux, reading_ahead, timing
from studies.bench.guest import Guest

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
    "bench-release-alone BYTES=9", "bench-sim-alone", "unseen OPTIMISE=-O0",
    "read-ahead JOBS=sort"])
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


@pytest.mark.parametrize("pages", [120, 504, 2132, 7718])
def test_the_grid_is_as_fine_as_the_papers_finest(pages):
    sizes = paper_live.grid(pages)
    assert sizes[0] == 10 and len(sizes) >= 110 and pages - sizes[-1] <= sizes.step


@pytest.mark.full
def test_the_papers_table_is_checked_live_and_drawn(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(paper_live, "RESULTS", tmp_path)
    monkeypatch.setattr(paper_live, "PAPER", {"hypercube": paper_live.PAPER["hypercube"]})
    paper_live.main()
    printed, manual = capsys.readouterr().out, (ROOT / "docs/real-programs.md").read_text()
    row = re.compile("^hypercube .*", re.M)
    assert row.search(printed)[0].split() == row.search(manual)[0].split()
    assert "4 rows were run live" in printed and "</svg>" in (tmp_path / "figure-3.svg").read_text()

    rows = json.loads((tmp_path / "hypercube.json").read_text())["results"][-2:]
    rows[0]["counters"]["writebacks"] += 1
    with pytest.raises(Failure, match="writebacks is .* in one pass"):
        paper_live.check_live("hypercube", rows)


def test_read_ahead_compares_each_run_with_lru_in_the_same_case():
    small, large, other = (read_ahead.Case(*each) for each in [("a", 10), ("a", 20), ("b", 10)])
    results = {read_ahead.Trial(case, policy, setting): {"elapsed_us": 7 + waiting, "busy_us": 7}
               for case, waiting in {small: 1000, large: 100, other: 10}.items()
               for policy in ("lru", "lru-war")
               for setting in (read_ahead.NONE, *read_ahead.MODULES)}
    results[small, "lru", read_ahead.AUTO]["elapsed_us"] -= 500
    results[large, "lru", read_ahead.AUTO]["elapsed_us"] += 20

    table = read_ahead.modules_table(results, {"a": [small, large], "b": [other]})
    assert [row[3] for row in table] == ["`auto`", "-15.0%", "+0.0%", "-10.0%", "+20.0%"]
    assert read_ahead.contests_table(results, {"a": [small]})[1] == ["a", "+0.0%", "+100.0%",
                                                                     "+0.0%"]


def test_read_ahead_counts_all_that_the_disk_does(tmp_path, monkeypatch):
    """With neither read-ahead nor cleaning, the program waits for each request in turn."""
    trials = [read_ahead.Trial(read_ahead.Case("loop 96 5", 64), "lru", setting)
              for setting in (read_ahead.NONE, read_ahead.Setting("fixed", "8:32"))]
    results = {trial: trial.measure() for trial in trials}
    plain, eager = results.values()
    assert read_ahead.bandwidth(plain) == pytest.approx(
        100 * 10 / 110 * read_ahead.waiting(plain) / plain["elapsed_us"], rel=0.01)
    assert min(read_ahead.pages_read(eager), read_ahead.pages_written(eager)) >= 4 * 96

    monkeypatch.setattr(read_ahead, "RESULTS", tmp_path / "runs.csv")
    read_ahead.save(results)
    rows = list(csv.DictReader((tmp_path / "runs.csv").open()))
    assert [(row["page_out"], int(row["disk_requests"])) for row in rows] == [
        ("", plain["counters"]["disk_requests"]), ("8:32", eager["counters"]["disk_requests"])]


def test_read_ahead_names_the_jobs_that_there_are(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["study", "--job", "sort,2"])
    with pytest.raises(Failure, match="JOBS.*gnuplot"):
        read_ahead.main()


class Printing(Guest):
    """A Linux that answers every command alike."""

    def __init__(self, text):
        self.run = lambda line: f"{line}\r\n{text}linux> "


def test_linuxs_work_is_that_of_both_disks():
    linux = Printing("       3 50  80 7  2 60 16 9 0 1 1 0 0 0 0 0 0\r\n"
                     "12345678  5 800 7 10  6  8 9 0 1 1 0 0 0 0 0 0\r\n")
    assert reading_ahead.work_so_far(linux) == (12345693, 110, 3)


def test_a_linux_that_reads_no_swap_ahead_is_refused():
    reading_ahead.check_swap_read_ahead(Printing("swap_ra 9\r\nswap_ra_hit 8\r\n"))
    with pytest.raises(SystemExit, match="uneven"):
        reading_ahead.check_swap_read_ahead(Printing("swap_ra 0\r\nswap_ra_hit 0\r\n"))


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
