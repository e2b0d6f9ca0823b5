"""What the benchmarks share: their settings, and the places of their tables in the manual."""

import importlib
import re
import sys

import pytest

from driver import home
from paths import ROOT
from studies import tables
from studies.bench import timing

PAGE = "before\n<!-- table: one -->\nold\n<!-- end of table -->\n" \
       "<!-- table: two -->\nother\n<!-- end of table -->\nafter\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "page.md").write_text(PAGE)
    monkeypatch.setattr(home, "ROOT", tmp_path)
    monkeypatch.delenv("DOCS", raising=False)
    return tmp_path / "docs" / "page.md"


def test_a_table_goes_into_the_manual_only_when_asked(page, monkeypatch):
    rows = [["name", "size"], [r"a\1", "2"]]
    tables.publish("one", rows)
    assert page.read_text() == PAGE

    monkeypatch.setenv("DOCS", "1")
    for _ in range(2):
        tables.publish("one", rows)
        assert page.read_text() == PAGE.replace("old\n", "\n| name | size |\n|---|--:|\n"
                                                "| a\\1 | 2 |\n\n")
    with pytest.raises(SystemExit, match="three"):
        tables.publish("three", rows)


@pytest.mark.parametrize("study, words", [("ranking", [""]), ("lab_mutants", ["--sample=1"])])
def test_a_part_of_a_study_cannot_go_into_the_manual(study, words, monkeypatch):
    monkeypatch.setenv("DOCS", "1")
    monkeypatch.setattr(sys, "argv", [study, *words])
    with pytest.raises(SystemExit, match="needs the whole study"):
        importlib.import_module(f"studies.{study}").main()


def test_each_table_of_a_study_has_one_place_in_the_manual():
    sources = "".join(path.read_text() for path in (ROOT / "tools" / "studies").rglob("*.py"))
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    names = re.findall(r'\b(?:publish|put_in_manual)\("([^"]+)"', sources)
    assert names and [name for name in names if manual.count(f"<!-- table: {name} -->") != 1] == []


@pytest.mark.parametrize("words, cause", [(["0"], "ROUNDS"), (["1", "a,c"], "PARTS.*a, b")])
def test_a_bad_setting_is_named(words, cause, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["study", *words])
    with pytest.raises(SystemExit, match=cause):
        timing.chosen_work(["a", "b"])
