"""What the event log and the report make of reading ahead, cleaning and hints."""

import base64
import gzip
import json
import re
from collections import Counter
from html import unescape
from urllib.parse import unquote

import pytest

import simulator
from driver.results import causes
from driver.results.report.events import read_sections
from driver.results.report.history import History
from kernel_runs import results
from paths import SIMULATOR
from simulator import as_text, hot_loop, write_report

STRING = "1w 2w 3w 4w 5w 6w 7w 8w 1 2 3 4 7 1"
FIXED = "--read-ahead", "fixed:pages=2"

# A loop, and then jumps that waste what is read ahead.
MIXED = as_text(hot_loop(40, 3) + [(1000 + step * 7 % 40, step % 2) for step in range(60)])


def log_of(folder, trace, *options):
    simulator.results(trace, *options, "--events", folder / "log")
    return (folder / "log").read_text()


def check_counts(section, count):
    history = History(section, 100)
    assert history.is_complete
    assert section.count_faults() == history.fault_count == count["faults"]
    assert [len(marks) for marks in (history.read_ahead, history.first_uses, history.wasted,
                                     history.cleaned)] == [
        count[f"pages_{name}"] for name in ("ahead", "ahead_used", "ahead_wasted", "cleaned")]
    return history


def runs_of(html):
    """The stepper's data, by series."""
    runs = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])["runs"]
    for run in runs:
        run["steps"] = json.loads(gzip.decompress(base64.b64decode(run["steps"])))
    return {run["policy"]: run for run in runs}


def test_a_line_holds_a_miss_and_all_that_it_sets_off(tmp_path):
    header, *lines = log_of(tmp_path, STRING + " 7 2", "--policy", "lru", "--frames", 4,
                            *FIXED).splitlines()
    assert header == "faultline-events 2 policy=lru frames=4 view=exact read-ahead=fixed:pages=2"
    assert lines[8:] == ["t9 f1 w5 i w6 w7 a2 a3 c2", "t10 u2 w8 i", "t11 u3 e1 i",
                         "t12 f4 e2 i a5 a6", "t13 f7 e3 i x5 c3 a8 c2",
                         "t14 f1 e4 i x6 c3 x8 c4 a2 a3 c2", "h7 t16 u2 e1 i", "end"]


def test_only_read_ahead_and_cleaning_make_version_2(tmp_path):
    plan = "--policy", "lru-war", "--frames", 24
    plain = log_of(tmp_path, MIXED, *plan)
    assert plain.startswith("faultline-events 1 ")
    assert plain == log_of(tmp_path, MIXED, *plan, "--read-ahead", "none", "--page-out", "none",
                           "--disk-latency", 100)
    assert log_of(tmp_path, MIXED, *plan, "--page-out", "2:8").startswith(
        "faultline-events 2 policy=lru-war frames=24 view=exact page-out=2:8\n")


@pytest.mark.parametrize("view", ["exact", "sampled"])
def test_the_simulators_log_changes_no_count_and_records_each(tmp_path, view):
    plan = ["--policy", "all", "--frames", 24, "--view", view, "--read-ahead", "all",
            "--page-out", "2:8"]
    rows = simulator.results(MIXED, *plan, "--events", tmp_path / "log")
    assert rows == simulator.results(MIXED, *plan, program=SIMULATOR)
    for section, row in zip(read_sections(tmp_path / "log", ""), rows, strict=True):
        history = check_counts(section, row["counters"])
        assert len(history.evictions) + len(history.wasted) == row["counters"]["evictions"]
        assert history.has_references


def test_kernel_and_simulator_write_the_same_events(tmp_path):
    def events(command, *view):
        results(command, "-", "--policy", "lru-war", "--frames", 24, *FIXED, "--page-out", "2:8",
                *view, "--events", tmp_path / "log", stdin=MIXED.encode())
        found = [event for event in read_sections(tmp_path / "log", "")[0].events()
                 if event[0] not in ("time", "base", "area", "end")]
        pages = sorted({page for kind, page in found if kind == "fault"})
        return [(kind, [pages.index(page) for page in detail] if kind == "hits" else
                 detail if kind in ("value", "capacity") else pages.index(detail))
                for kind, detail in found]

    kernel, simulated = events("replay"), events("sim", "--view", "sampled")
    assert {"ahead", "first-use", "wasted", "cleaned"} <= {kind for kind, _ in simulated}
    assert kernel[:len(simulated)] == simulated
    assert {kind for kind, _ in kernel[len(simulated):]} <= {"remove", "left", "capacity"}


@pytest.mark.parametrize("scope", ["global", "partitioned"])
def test_the_kernels_log_of_several_processes(tmp_path, scope):
    words = ["--frames", 64, "--scope", scope, "--read-ahead", "fixed", "--page-out", "2:8", "--",
             "mix", "loop 60 3", "skew 90 300"]
    count = results("run", "--events", tmp_path / "log", "--report", tmp_path / "page.html",
                    *words)["counters"]
    assert count == results("run", *words)["counters"]
    history = check_counts(read_sections(tmp_path / "log", "")[0], count)
    assert history.first_uses and len(history.waits_ended) == len(history.read_ahead)
    run, = runs_of((tmp_path / "page.html").read_text()).values()
    assert run["faults"] == count["faults"]
    assert any(step.get("reserve") for step in run["steps"]) == (scope == "global")


@pytest.mark.parametrize("reset, start", [("", "1"), ("reset;", "2")])
def test_settings_that_change_during_a_run(tmp_path, reset, start):
    script = f"set read-ahead=fixed; loop 60 2; {reset} loop 60 2; frames 30; loop 60 2\n"
    count = results("run", "--frames", 40, "--events", tmp_path / "log", "--report",
                    tmp_path / "page.html", "--", "shell", stdin=script.encode())["counters"]
    words = (tmp_path / "log").read_text().split()
    assert words[1] == start and ("v2" in words) == (start == "1")
    check_counts(read_sections(tmp_path / "log", "")[0], count)
    run, = runs_of((tmp_path / "page.html").read_text()).values()
    assert {step["reserve"] + step["capacity"] for step in run["steps"]
            if step.get("reserve")} == {40, 30}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("ahead") / "page.html"
    rows = results("sim", STRING, "--policy", "lru,mru", "--frames", 4, "--read-ahead",
                   "none,fixed:pages=2", "--report", path)
    return rows, path.read_text()


def test_each_module_is_a_series_with_its_own_faults(page):
    rows, html = page
    runs = runs_of(html)
    names = ["lru", "lru + fixed:pages=2", "mru", "mru + fixed:pages=2"]
    assert list(runs) == names
    for name, row in zip(names, rows, strict=True):
        assert runs[name]["faults"] == row["counters"]["faults"]
        assert f"{name}, 4 frames: {row['counters']['faults']} faults" in unquote(html)
    change = 100 * (rows[3]["counters"]["faults"] / rows[1]["counters"]["faults"] - 1)
    assert f"<td>{names[3]}<td>4<td>{rows[3]['counters']['faults']}<td>{change:+.1f}%" in html
    assert ">pages ahead wasted<" in html


def test_the_steps_tell_first_uses_and_what_a_victim_is_for(page):
    steps = runs_of(page[1])["lru + fixed:pages=2"]["steps"]
    assert [(step["page"], step["victim"]) for step in steps if step.get("isFirstUse")] == [
        ("2", "8"), ("3", "1")]
    assert [step["victim"] for step in steps if "will be read ahead" in step["why"]] == ["6", "7"]
    assert [steps[-1][kind][1] for kind in ("waiting", "wasted", "ahead")] == [
        ["6", "8"], ["6", "8"], ["2", "3"]]
    assert Counter(step["capacity"] + step.get("reserve", 0) for step in steps) == {4: len(steps)}


def test_opt_is_a_bound_on_the_pages_brought_in(page):
    assert "no policy can make fewer faults" not in page[1]
    assert "none can bring in fewer pages" in page[1] and "pages brought in by each" in page[1]
    assert causes.UNKNOWN in page[1]
    assert "fixed" not in re.search(r'(?s)<section id="causes">.*?</section>', page[1])[0]


def test_why_says_what_it_leaves_out(capsys):
    """A program may turn read-ahead on by itself, so the rows need not name a module."""
    rows = [{"workload": "w", "policy": policy, "frames": 4,
             "counters": {"faults": 9, "refaults": 1, "pages_ahead": ahead}}
            for policy, ahead in (("lru", 5), ("fifo", 0))]
    assert [row[1] for row in causes.for_people(rows)[1:]] == ["fifo"]
    assert causes.UNKNOWN in capsys.readouterr().err


def test_evictions_that_the_policy_did_not_choose(tmp_path):
    """Page a is cold, and makes room for c. Then a hint pages b out."""
    (tmp_path / "log").write_text("faultline-events 1 policy=lru frames=2 view=sampled\n"
                                  "c2 fa i\nfb i\nfc ra i\nrb fd i\nend\n")
    row = {"workload": "w", "policy": "lru", "frames": 2, "counters": {"faults": 4, "evictions": 2}}
    write_report(tmp_path / "page.html", [], [row], [tmp_path / "log"])
    html = (tmp_path / "page.html").read_text()
    *_, cold, last = runs_of(html)["lru"]["steps"]
    assert (cold["victim"], last["victim"]) == ("a", None) and "not asked" in cold["why"]
    assert "1 or more evictions were not the policy's choice" in unescape(html)
