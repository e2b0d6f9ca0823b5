"""Percentages, ranges of parameters, several workloads, and what is made of a sweep's rows."""

import csv
import hashlib
import os
import subprocess
from xml.etree import ElementTree

import pytest

from driver import debian
from driver.results import causes, provenance
from kernel_runs import faultline, results, with_json
from paths import ROOT

LOOP = ["--", "loop", 48, 4]  # it fills 50 frames, with its code and its stack
ONE_PASS = ["compare", "--engine", "one-pass"]


@pytest.fixture
def loop(tmp_path):
    (tmp_path / "loop").write_text("".join(f"{step % 50}\n" for step in range(200)))
    return tmp_path / "loop"


def rows_of(*words, **settings):
    done = faultline(words[0], "--csv", *words[1:], check=True, **settings)
    return list(csv.DictReader(done.stdout.decode().splitlines()))


def words_for(command, loop, *options):
    return [*command, *options, *(LOOP if command[0] == "compare" else [loop])]


every_sweep = pytest.mark.parametrize("command", [["sim"], ["replay"], ["compare"], ONE_PASS],
                                      ids=lambda command: command[-1])


@every_sweep
def test_percentages_are_rounded_down_and_mix_with_numbers(command, loop):
    rows = rows_of(*words_for(command, loop, "--policy", "lru", "--frames",
                              "25%:75%:50%,12,30,99.9%,1%"))
    assert [row["frames"] for row in rows] == ["12", "37", "30", "49"]


def test_run_and_explain_take_a_percentage():
    assert results("run", "--frames", "50%", *LOOP)["frames"] == 25
    assert b"lru, 2 frames" in faultline("explain", "1 2 3 4", "--frames", "50%").stdout
    assert faultline("run", "--frames", "1000%", "--", "cat", stdin=b"kept").stdout == b"kept"


@pytest.mark.parametrize("line, cause", [
    ("sim LOOP --frames 0%", "above 0"), ("sim LOOP --frames 10%:90%", "first:last:step"),
    ("sim LOOP --frames 10%:90%:10", "10%:90%:10%"), ("sim LOOP --frames 90%:10%:10%", "bad perc"),
    ("sim LOOP --frames 1%", "only 50 pages"), ("compare --frames 10% -- loop 48 1", "too few"),
    ("exercise --frames 50%", "not a percentage"),
    ("sim LOOP --policy lru-war:C=4..1", "smaller first"),
    ("sim LOOP --policy lru-war:C=1/", "choice is missing"),
    ("sim LOOP --policy lru-war:X=1..2", "no parameter"),
    ("sim LOOP --policy lru-war:C=1..4000000000", "limit of 10000"),
    ("sim LOOP --policy lru-war:L=30/40 --frames 20", "L must be below"),
    ("sim LOOP --policy lru-war:L=30 --frames 20,40", "L must be below"),
    ("run --policy lru-war:C=1..2 -- echo", "one policy"), ("run --job gs,xz", "one job"),
    ("compare --job nosuch", "unknown job"), ("compare --max-faults 9", "--engine one-pass"),
    ("sim LOOP --chart chart.gif", ".svg, .pdf or .png"), ("sim LOOP --summary --why", "not both"),
])
def test_a_bad_sweep_is_refused(line, cause, loop):
    done = faultline(*line.replace("LOOP", str(loop)).split())
    assert (done.returncode, done.stdout) == (2, b"") and cause in done.stderr


@every_sweep
def test_every_combination_runs_that_can(command, loop):
    done = with_json(*words_for(command, loop, "--policy", "lru-war:C=0..2:L=10/25", "--frames",
                                "20,30"), check=True)
    assert [(row["policy"][8:], row["frames"]) for row in done.json["results"]] == [
        ("C=1:L=10", 20), ("C=2:L=10", 20),
        ("C=1:L=10", 30), ("C=1:L=25", 30), ("C=2:L=10", 30), ("C=2:L=25", 30)]
    assert done.stderr.count("skipped") == 2 and "C must be" in done.stderr
    assert "2 of 8 combinations" in done.stderr and "L must be below" in done.stderr


def test_a_combination_counts_as_it_does_alone_and_can_be_reported(loop, tmp_path):
    words = ["sim", loop, "--frames", "20,30", "--policy"]
    together = results(*words, "lru-war:L=10/25,lfu:ties=fifo/lru", "--report", tmp_path / "page")
    assert [row for row in together if row["policy"] == "lru-war:L=10"] == results(
        *words, "lru-war:L=10")
    assert len(together) == 7 and "lru-war:L=25" in (tmp_path / "page").read_text()


@pytest.mark.parametrize("command", ["sim", "replay"])
def test_several_traces_have_their_own_sizes_and_names(command, loop, tmp_path):
    (tmp_path / "b c").mkdir()
    (other := tmp_path / "b c" / "loop").write_text("1 2 3 4 1 2")
    (third := tmp_path / "third").write_text("1 2 1")
    rows = results(command, loop, other, third, "--policy", "lru", "--frames", "50%", "--events",
                   tmp_path / "log", "--report", tmp_path / "page")
    assert [(row["workload"], row["frames"], row["counters"]["faults"]) for row in rows] == [
        (str(loop), 25, 200), (str(other), 2, 6), ("third", 1, 3)]
    assert (tmp_path / "log").read_text().count(" workload=") == 3
    assert faultline(command, loop, other, "--json", other).returncode == 2


@pytest.mark.full
def test_several_jobs_have_their_own_sizes_and_packages():
    done = with_json(*ONE_PASS, "--job", "sort", "--job", "hypercube,sort", "--policy", "fifo",
                     "--frames", "50%", check=True)
    assert [(row["workload"], row["frames"]) for row in done.json["results"]] == [
        (job, results("run", "--job", job, "--frames", 4000)["peak_frames"] // 2)
        for job in ("sort", "hypercube")]
    facts = done.json["provenance"]
    assert facts["packages"]["sort"]["coreutils"][0].isdigit()
    assert set(facts["inputs"]) == {"sort:/text", "sort:root"}


def test_the_summary_adds_lru_and_names_the_best_and_worst_sizes(loop):
    """LRU has 200 faults below 50 frames, and opt saves three for each frame."""
    words = ["sim", loop, "--policy", "opt", "--frames", "10,20,50", "--summary"]
    assert rows_of(*words) == [{
        "workload": "loop", "policy": "opt", "best": "-30.0", "best_frames": "20", "worst": "0.0",
        "worst_frames": "50", "mean": "-15.0", "sizes": "3"}]
    done = with_json(*words)
    assert done.stdout.decode().split()[8:] == "loop opt -30.00% 20 +0.00% 50 -15.00% 3".split()
    assert done.json["summary"][0]["best_frames"] == 20 and len(done.json["results"]) == 6


def test_the_summary_has_each_workload_against_its_own_lru():
    rows = rows_of(*ONE_PASS, "--policy", "lru-war", "--summary")
    assert len(rows) == 7 and {row["workload"]: row["mean"] for row in rows}["scan"] == "0.0"


@every_sweep
def test_the_causes_add_up_to_the_faults(command, loop):
    lru, war = rows_of(*words_for(command, loop, "--policy=lru,lru-war", "--frames", 30, "--why"))
    for row in (lru, war):
        assert sum(int(row[part]) for part in ("first_touches", "opt_too", "avoidable")) == int(
            row["faults"])
    assert lru["first_touches"] == "50" and lru["opt_too"] == war["opt_too"] != "0"
    assert int(lru["avoidable"]) > int(war["avoidable"]) >= 0 and lru["lru_tendency"] == ""
    assert sum(float(war[state]) for state in causes.STATES) == pytest.approx(100, abs=0.01)


def test_an_optimum_with_fewer_first_touches_makes_nothing_negative():
    rows = [{"workload": "a", "policy": name, "frames": 9,
             "counters": {"faults": faults, "refaults": 4}}
            for name, faults in (("lru", 20), ("opt", 12))]
    assert causes.causes_of(rows)[0][3:7] == (20, 16, 0, 4)


@every_sweep
def test_csv_has_each_policys_own_counters(command, loop):
    """The first size skips LRU-WAR, so the first rows cannot show its counters."""
    words = words_for(command, loop, "--policy=lru,lru-war:L=20/21,adaptive", "--frames=16,30")
    for row, result in zip(rows_of(*words), results(*words), strict=True):
        assert {name: row[name] for name in result["counters"]} == {
            name: str(count) for name, count in result["counters"].items()}
        assert (row["mistakes"] == "") == ("lru-war" not in row["policy"])


NAME = "`touch pwned`'\"\\ <b>é"


@pytest.mark.parametrize("form, start", [("svg", b"<?xml"), ("pdf", b"%PDF"), ("PNG", b"\x89PNG")])
def test_a_chart_has_a_panel_for_each_trace_and_names_stay_text(form, start, loop, tmp_path):
    (tmp_path / NAME).write_text("1 2 3 1 2")
    faultline("sim", loop, NAME, "--frames", "34%,67%,100%", "--chart", f"chart.{form}",
              cwd=tmp_path, check=True)
    data = (tmp_path / f"chart.{form}").read_bytes()
    assert data.startswith(start) and not (tmp_path / "pwned").exists()
    if form == "svg":
        texts = [text.strip() for text in ElementTree.fromstring(data).itertext()]
        assert NAME in texts and "loop" in texts and texts.count("memory (frames)") == 2


def digest(data):
    return hashlib.sha256(data).hexdigest()


def test_json_says_what_is_needed_to_repeat_a_run(loop):
    facts = with_json("compare", "--policy", "lru,fifo", "--file", loop, "--", "cat",
                      stdin=b"typed", check=True).json["provenance"]
    assert facts["inputs"] == {"/loop": digest(loop.read_bytes()), "stdin": digest(b"typed")}
    assert facts["qemu"].startswith("QEMU emulator version ")
    assert facts["built"]["kernel.elf"] == digest((ROOT / "build/kernel.elf").read_bytes())
    head = subprocess.run(["git", "rev-parse", "HEAD"], cwd=ROOT, capture_output=True, text=True)
    assert head.returncode or facts["commit"].removesuffix("-dirty") == head.stdout.strip()


@pytest.mark.parametrize("command", ["sim", "replay"])
def test_a_trace_has_a_digest_from_a_file_or_a_pipe(command, loop):
    for operand, name in ((loop, "loop"), ("-", "stdin")):
        done = with_json(command, operand, "--frames", 9, "--policy", "lru",
                         stdin=loop.read_bytes(), check=True)
        assert done.json["provenance"]["inputs"] == {name: digest(loop.read_bytes())}


def test_a_packages_version_is_as_debian_writes_it(tmp_path):
    os.makedirs((tmp_path / debian.RECORD).parent)
    (tmp_path / debian.RECORD).write_text("zlib1g_1%3a1.2.13.dfsg-1_i386\n")
    assert provenance.packages_in(tmp_path) == {"zlib1g": "1:1.2.13.dfsg-1"}
