"""--report and --events as the commands wire them. The page itself is tested in the browser."""

import re
import shlex
import subprocess
import sys

import pytest

from driver.results.report.events import read_sections
from driver.results.report.picture import draw_picture
from kernel_runs import faultline, results, with_json
from paths import FAULTLINE
from simulator import as_text, hot_loop


def test_the_kernels_log_changes_no_count_and_records_each(tmp_path):
    words = "--frames", 24, "--", "hotloop", 40, 3, 2
    counters = results("run", "--events", tmp_path / "log", *words)["counters"]
    assert counters == results("run", *words)["counters"]

    section, = read_sections(tmp_path / "log", "")
    kinds = [kind for kind, _ in section.events()]
    assert kinds.count("fault") == counters["faults"]
    assert kinds.count("write-back") == counters["writebacks"] > 0
    assert kinds.count("write-back") + kinds.count("evict") == counters["evictions"]
    assert f"lru-war, 24 frames: {counters['faults']} faults" in draw_picture(tmp_path / "log")


@pytest.mark.parametrize("words", ["compare --scope global,partitioned -- hotloop 40 3 2",
                                   "replay -", "sim -", "sim - --view sampled"])
def test_logging_changes_no_count(tmp_path, words):
    command, *rest = words.split()
    plan = ["--policy", "lru-war", "--frames", 24, *rest]
    trace = as_text(hot_loop(40, 3)).encode()
    plain = [row["counters"] for row in results(command, *plan, stdin=trace)]
    logged = results(command, "--events", tmp_path / "log", *plan, stdin=trace)
    assert [row["counters"] for row in logged] == plain
    assert [section.count_faults() for section in read_sections(tmp_path / "log", "")] == [
        counters["faults"] for counters in plain]


def test_scopes_are_told_apart(tmp_path):
    page = tmp_path / "report.html"
    results("compare", "--policy", "lru", "--scope", "global,partitioned", "--frames", 24,
            "--report", page, "--", "loop", 40, 2)
    assert re.findall(r"pages against time under ([^\"]*) in 24 frames\"", page.read_text()) == [
        "lru", "lru partitioned"]


@pytest.mark.full
def test_a_log_of_several_workloads_names_each(tmp_path):
    rows = results("compare", "--policy", "fifo", "--events", tmp_path / "log")
    assert [(section.workload, section.count_faults())
            for section in read_sections(tmp_path / "log", "")] == [
        (row["workload"], row["counters"]["faults"]) for row in rows]


@pytest.mark.full
def test_a_run_that_times_out_costs_no_other_result(tmp_path):
    page, log = tmp_path / "report.html", tmp_path / "log"
    done = with_json("compare", "--policy", "lru,mru,fifo", "--jobs", 1, "--timeout", 20,
                     "--report", page, "--events", log, "--", "matmul", 1200, 16)
    assert done.returncode == 124 and "left out matmul under mru" in done.stderr
    assert [row["policy"] for row in done.json["results"]] == ["lru", "fifo"]
    assert [section.policy for section in read_sections(log, "")] == ["lru", "fifo"]
    assert "under fifo" in page.read_text()


def test_a_bad_trace_from_a_pipe_is_refused_before_it_ends(tmp_path):
    command = shlex.join([sys.executable, str(FAULTLINE), "sim", "-", "--report", "report.html"])
    done = subprocess.run(f"yes 1.5 | timeout 60 {command}", shell=True, cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode == 2 and "standard input: line 1: " in done.stderr
    assert not (tmp_path / "report.html").exists()


@pytest.mark.parametrize("command", ["sim", "replay"])
@pytest.mark.parametrize("option", ["--report", "--events"])
def test_the_trace_is_never_written_over(tmp_path, command, option):
    trace = tmp_path / "trace"
    trace.write_text("1 2 3")
    assert faultline(command, trace, option, trace).returncode == 2
    assert trace.read_text() == "1 2 3"
