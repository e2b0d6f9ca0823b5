"""Exercises as a student puts them: scenarios, processes, drawings, and questions that are set."""

import csv
import io
import re
import shlex
import textwrap

import pytest
from kernel_runs import faultline
from kernel_runs import results as results_of
from paths import ROOT, SIMULATOR, shared
from simulator import refusal, results, sim

TWO_PROCESSES = "(A,1) (B,1) (A,2) (B,2) (A,3) (B,1) (A,1) (B,2) (A,2) (B,1) (A,3)"


def cell(options, references, column):
    done = faultline("sim", "-", "--csv", *shlex.split(options), stdin=references.encode())
    assert done.returncode == 0, done.stderr
    row, = csv.DictReader(io.StringIO(done.stdout.decode()))
    return row[column]


@pytest.mark.parametrize("options, references, column, answer", [
    ("--policy lifo --frames 3", "1 2 3 4 1 2 3 4", "faults", 6),
    ("--policy Optimal --preload 8,9", "1 2 8 1 2 8", "faults", 4),
    ("--policy clock --preload 1,2:R=0,3", "4 1 3", "faults", 1),
    ("--policy fifo --preload '(2, 5), (1,0):M=1'", "(1,0) (2,0) (2,5)", "writebacks", 1),
    ("--policy fifo --preload 1:M=1,2", "3 4", "writebacks", 1),
    ("--policy fifo --frames 2 --warmup 2", "1 2 1 3 1 2", "fault_rate", 3 / 4),
    ("--policy lru --frames 2 --memory-time 0.2us --fault-time 5ms", "1 1 1 1", "access_time_ns",
     0.75 * 200 + 0.25 * 5e6),
    ("--policy ws:window=3", "1 2 1 3 3 3", "mean_resident", (1 + 2 + 2 + 3 + 2 + 1) / 6),
    ("--policy aging --frames 2 --tick-every 2", "1 2 1 1 3 1", "faults", 3),
])
def test_an_exercise_worked_out(options, references, column, answer):
    assert float(cell(options, references, column)) == pytest.approx(answer)


def test_published_exercises():
    rows = list(csv.DictReader(io.StringIO(shared("typed/exercises.csv").read_text())))
    assert rows and [float(cell(row["options"], row["references"], row["column"]))
                     for row in rows] == [float(row["answer"]) for row in rows]


def test_each_process_has_its_faults_in_each_scope():
    """Four global frames keep B's two pages and too few of A's. The shares do the reverse."""
    rows = results(TWO_PROCESSES, "--policy", "lru", "--frames", 4, "--shares", "3,1",
                   "--scope", "global,partitioned")
    assert [{process["name"]: process["counters"]["faults"] for process in row["processes"]}
            for row in rows] == [{"A": 6, "B": 2}, {"A": 3, "B": 5}]
    assert cell("--policy lru --shares 3,1", TWO_PROCESSES, "process_faults") == "3 5"
    table = explain(TWO_PROCESSES, "--policy lru --shares 3,1")
    assert "Process B: 5 faults in 1 frame from f4" in table


def test_the_kernel_gives_each_process_the_simulators_faults():
    def counts(command, *options):
        rows = results_of(command, TWO_PROCESSES.replace("(A,2)", "(A,2w)"), *options,
                          "--policy", "clock", "--frames", 4,
                          "--scope", "global,partitioned", "--shares", "2,2")
        return [(row["scope"], row["processes"], row["counters"] | {"ptes_scanned": 0})
                for row in rows]

    simulated = counts("sim", "--view", "sampled")
    assert simulated[0][1] != simulated[1][1] and counts("replay") == simulated


@pytest.mark.parametrize("command", ["replay 1 2 3", "run -- loop", "compare -- loop",
                                     "sim 1 2 3 --view sampled"])
def test_a_policy_that_cannot_run_from_accessed_bits_says_so(command):
    name, *rest = command.split()
    done = faultline(name, "--policy", "ws:window=2", *rest)
    assert done.returncode == 2 and "the time of every reference" in done.stderr


@pytest.mark.parametrize("references, options, cause", [
    ("1 2 3", "--frames 1 --preload 1,2", "do not fit"),
    ("1 2 3", "--preload 1,1", "twice"),
    ("1 2 3", "--preload 1:R=2", "R=0, R=1"),
    ("1 2 3", "--warmup 3", "nothing to count"),
    ("1 2 3", "--memory-time 100ns", "both"),
    ("1 2 3", "--memory-time 100 --fault-time 1s", "unit"),
    ("1 tick 3", "--tick-every 1", "ticks of its own"),
    (TWO_PROCESSES, "--scope partitioned", "needs --shares"),
    (TWO_PROCESSES, "--shares 1,1,1", "2 processes"),
    (TWO_PROCESSES, "--shares 3,3 --frames 5", "add up to 6"),
])
def test_an_impossible_exercise_is_refused(references, options, cause):
    assert cause in refusal(sim("run", "-", *options.split(), trace=references))


@pytest.mark.parametrize("frames, is_noted", [(2, True), (3, False)])
def test_too_few_frames_for_the_working_set_are_noted(frames, is_noted):
    done = sim("run", "-", "--policy", "ws:window=3", "--frames", frames, trace="1 2 3 4 1")
    assert done.returncode == 0 and ("wanted more" in done.stderr) == is_noted


def explain(references, options):
    done = sim("explain", "-", *options.split(), trace=references)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_explain_draws_bits_and_the_hand_and_names_its_choice():
    assert explain("D B", "--policy clock:R=0 --preload A:R=1,B:M=1,C") == """\
clock:R=0, 3 frames, exact view
step   page  result  victim  f1  f2  f3  R    M    hand
start  -     -       -       A   B*  C   100  010  f1
1      D     fault   B*      A   D   C   000  000  f3
2      B     fault   C       A   D   B   000  000  f1
2 faults, 0 hits, 2 evictions, 1 write-back
R (referenced) and M (modified) have a bit for each frame, from f1.
clock:R=0: a page's R bit is clear when it is loaded. Or: 1

* marks a write, or a page that is dirty.
"""


def test_explain_draws_agings_counters():
    lines = explain("1 2 tick 2 tick 1 tick", "--policy aging:bits=4 --frames 2").splitlines()
    assert [line.split()[-2:] for line in lines if line.startswith("tick")] == [
        ["1000", "1000"], ["0100", "1100"], ["1010", "0110"]]


@pytest.mark.parametrize("style, row", [
    ("text", "f1      a_1  a_1  c*"),
    ("markdown", r"| f1 | a\_1 | a\_1 | c\* |"),
    ("latex", r"f1 & a\_1 & a\_1 & c{*} \\"),
])
def test_time_runs_across_and_names_stay_text(style, row):
    options = f"--policy fifo --frames 2 --layout across --style {style} --format names"
    assert row in explain("a_1 b c*", options).splitlines()


def question(*options):
    """Its references, and the faults that its answer gives."""
    done = sim("exercise", *options)
    assert done.returncode == 0, done.stderr
    return (re.search(r"^    (.*)", done.stdout, re.M)[1],
            [int(count) for count in re.findall(r"makes (\d+) faults", done.stdout)])


def faults(references, *options):
    return [row["counters"]["faults"] for row in results(references, *options)]


def test_a_question_tells_the_policies_apart():
    plan = "--policy", "fifo,lru,clock,opt", "--frames", 3
    questions = [question(*plan, "--seed", seed) for seed in (1, 2, 3, 1)]
    assert questions[0] == questions[3] and len({text for text, _ in questions}) == 3
    for references, answers in questions:
        assert answers == faults(references, *plan) and len(set(answers)) == 4


def test_a_question_shows_beladys_anomaly():
    references, answers = question("--belady", "--seed", 5)
    assert answers == faults(references, "--policy", "fifo", "--frames", "3,4")
    assert answers[0] < answers[1]


def test_the_answer_can_be_kept_apart(tmp_path):
    done = faultline("exercise", "--seed", 7, "--writes", "--answer", tmp_path / "answer")
    assert b"Question 7" in done.stdout and b"makes" not in done.stdout
    assert (tmp_path / "answer").read_text().startswith("Answer 7")


@pytest.mark.full
def test_a_question_that_cannot_exist_is_refused():
    assert "stack policy" in refusal(sim("exercise", "--belady", "--policy", "lru"))


EXAMPLES = re.findall(r"^    \$ faultline (.*)\n((?:    [^$].*\n)+)",
                      (ROOT / "docs" / "homework.md").read_text(), re.M)


@pytest.mark.parametrize("line, shown", EXAMPLES, ids=[line for line, _ in EXAMPLES])
def test_the_manual_shows_what_is_printed(line, shown):
    """A line of three dots stands for lines that the page leaves out."""
    printed = re.sub("\n+", "\n", faultline(*shlex.split(line)).stdout.decode())
    parts = map(re.escape, textwrap.dedent(shown).split("...\n"))
    assert re.fullmatch("(?:.*\n)+".join(parts), printed), printed


def exercise(*options):
    done = sim("exercise", *options, program=SIMULATOR)
    assert done.returncode == 0, done.stderr
    return re.search(r"^    (.*)", done.stdout, re.M)[1], done.stdout


@pytest.mark.parametrize("policies", ["ws:window=4", "pff:threshold=2", "ws", "lru,ws:window=5"])
def test_an_exercise_imposes_no_frames_on_a_policy_that_chooses_its_own(policies):
    for seed in range(1, 6):
        string, text = exercise("--seed", seed, "--policy", policies)
        name, faults = re.search(r"^((?:ws|pff)\S+) makes (\d+) faults\.", text, re.M).groups()
        assert int(faults) == results(string, "--policy", name)[0]["counters"]["faults"]
        assert ("With 3 frames" in text) == ("lru" in policies)
    assert "makes 10 faults" in exercise("--seed", 3, "--policy", "ws:window=4")[1]


@pytest.mark.parametrize("frames, seeds", [(3, range(1, 13)), (5, [7]), pytest.param(
    3, range(13, 100), marks=pytest.mark.full), pytest.param(9, [1, 2], marks=pytest.mark.full)])
def test_every_seed_gives_beladys_anomaly(frames, seeds):
    for seed in seeds:
        string, _ = exercise("--belady", "--seed", seed, "--frames", frames)
        fewer, more = results(string, "--policy", "fifo", "--frames", f"{frames},{frames + 1}")
        assert fewer["counters"]["faults"] < more["counters"]["faults"]


@pytest.mark.parametrize("frames", ["4", "4,5,6,7"], ids=["runs", "curve"])
def test_preloaded_pages_may_have_been_loaded_and_used_in_different_orders(frames):
    """A table as in Tanenbaum's exercise. Each policy's victim is the page that faults again."""
    table = ("0:loaded=126:used=280:R=1:M=0,1:loaded=230:used=265:R=0:M=1,"
             "2:loaded=140:used=270:R=0:M=0,3:loaded=110:used=285:R=1:M=1")
    for policy, victim in {"nru": 2, "fifo": 3, "lru": 1, "clock": 2}.items():
        faults = [results(f"9 {page}", "--preload", table, "--policy", policy,
                          "--frames", frames)[0]["counters"]["faults"] for page in range(4)]
        assert faults == [1 + (page == victim) for page in range(4)], policy


def test_the_order_of_a_preload_is_that_of_loading_unless_it_is_given():
    def written_back(policy, pages):
        return results("9", "--policy", policy, "--preload", pages)[0]["counters"]["writebacks"]

    pages = "1:used=8:M=1,2:used=7"
    assert [written_back(policy, pages)
            for policy in ("fifo", "lru", "opt:ties=fifo", "opt:ties=lru")] == [1, 0, 1, 0]
    assert written_back("lru", "1:loaded=1:used=5,2:loaded=3:used=3:M=1") == 1
    for pages, cause in (("1:used=3,2", "every page or to none"), ("1:loaded=5:used=4", "before")):
        assert cause in refusal(sim("run", "-", "--preload", pages, trace="1"))
