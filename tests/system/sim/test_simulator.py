"""The simulator's commands: sweeps, options, the optimum, explain and the event log."""

import functools
import os
import random
import re
import subprocess

import pytest
from paths import SIMULATOR, shared
from simulator import TEXTBOOK, as_text, hot_loop, refusal, results, sim


def faults(rows):
    return [row["counters"]["faults"] for row in rows]


def mixed_trace(seed):
    dice = random.Random(seed)
    scattered = [(dice.randrange(1000, 1040), dice.random() < 0.3) for _ in range(300)]
    return hot_loop(40, 3) + scattered + hot_loop(40, 2)


def test_the_textbook_string():
    assert faults(results(TEXTBOOK, "--policy", "fifo,lru,opt", "--frames", 3)) == [15, 12, 9]


def test_every_counter_of_a_case_worked_out():
    """Page 1 is written back once: read in again, it stays clean and is dropped."""
    assert results("1 W 2 R 1 R 2 R 1 R 3 W", "--policy", "lru", "--frames", 1) == [{
        "policy": "lru", "frames": 1, "view": "exact", "references": 6, "pages": 3,
        "counters": {"faults": 6, "zero_fills": 4, "file_reads": 0, "swap_ins": 2, "cow_copies": 0,
                     "evictions": 5, "writebacks": 1, "refaults": 3, "soft_faults": 0},
        "fault_rate": 1,
    }]


def test_the_sampled_view_loses_the_order_of_hits():
    """Pages 2 and 1 are hit in that order, but the sample reports 1 first, so 1 leaves."""
    options = "1 2 3 2 1 4 5 1", "--policy", "lru", "--frames", 3
    assert faults(results(*options)) == [5]
    assert faults(results(*options, "--view", "sampled")) == [6]


@pytest.mark.parametrize("seed", range(5))
def test_the_optimum_is_that_of_an_exhaustive_search(seed):
    pages = random.Random(seed).choices(range(7), k=40)

    @functools.cache
    def least(index, resident, frames):
        if index == len(pages):
            return 0
        if pages[index] in resident:
            return least(index + 1, resident, frames)
        choices = [resident] if len(resident) < frames else [resident - {p} for p in resident]
        return 1 + min(least(index + 1, kept | {pages[index]}, frames) for kept in choices)

    rows = results(" ".join(map(str, pages)), "--policy", "opt", "--frames", "1:7:1")
    assert faults(rows) == [least(0, frozenset(), frames) for frames in range(1, 8)]


def test_a_sweep_is_the_same_on_any_number_of_threads():
    options = as_text(mixed_trace(1)), "--policy", "all", "--frames", "4:40:12,7"
    rows = results(*options, "--jobs", 1)
    names = [line.split()[0] for line in sim("policies").stdout.splitlines()]

    assert results(*options, "--jobs", 5) == rows
    assert [(row["frames"], row["policy"]) for row in rows] == [
        (frames, name) for frames in (4, 16, 28, 40, 7) for name in names]


def test_default_sizes_suit_the_trace_and_the_parameters():
    def sizes(trace, policy):
        return [row["frames"] for row in results(trace, "--policy", policy)]

    thousand = "\n".join(map(str, range(1000)))
    assert sizes(TEXTBOOK, "lru") == [1, 2, 3, 4, 5, 6]
    assert sizes(thousand, "lru") == [20, 50, 100, 200, 350, 500, 700, 900]
    assert sizes(thousand, "lru-war:L=400") == [500, 700, 900]


@pytest.mark.parametrize("arguments, cause", [
    ("", "unknown command"),
    ("run", "takes a trace"),
    ("run - -", "one trace at a time"),
    ("run - --colour", "unknown option '--colour'"),
    ("run - --frames", "needs a value"),
    ("run - --frames 0", "bad --frames '0'"),
    ("run - --frames 9:3:1", "bad --frames"),
    ("run - --frames 1:9:0", "bad --frames"),
    ("run - --frames 99999999999", "bad --frames"),
    ("run - --frames 1:99999:1", "limit of 10000 sizes"),
    ("run - --policy lur", "lru-war"),
    ("run - --policy opt:C=1", "no parameter 'C'"),
    ("run - --policy all:C=1", "takes no parameters"),
    ("check --policy lru-war:L=8 --frames 64,8", "L must be below"),
    ("run - --view both", "exact or sampled"),
    ("run - --format csv", "dinero"),
    ("run - --page-size 0", "from 1 byte to 1G"),
    ("run - --jobs 0", "bad --jobs"),
    ("pack -", "needs -o"),
    ("pack - -o /dev/full", "No space left"),
])
def test_wrong_usage(arguments, cause):
    assert cause in refusal(sim(*arguments.split(), trace=TEXTBOOK))


@pytest.mark.full
def test_a_sweep_of_95_million_references_fits_in_a_gibibyte_and_a_half():
    command = [SIMULATOR, "run", shared("traces/desktop/acroread-4k-blocked.bz2"),
               "--policy", "lru,lru-war,opt", "--frames", "100,1000", "--jobs", "6"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert len(process.stdout.readlines()) == 6
        assert os.wait4(process.pid, 0)[2].ru_maxrss < 1.5 * 2**20  # in KiB


def explain(trace, *options):
    done = sim("explain", "-", *options, trace=trace)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_explain_draws_the_textbook_table():
    assert explain("7 R\n0 W\n1 R\n0 R\n2 R\n12 R\n", "--policy", "fifo", "--frames", 3) == """\
fifo, 3 frames, exact view
step  page  result  victim  f1  f2  f3
1     7     fault   -       7   .   .
2     0*    fault   -       7   0*  .
3     1     fault   -       7   0*  1
4     0     hit     -       7   0*  1
5     2     fault   7       2   0*  1
6     12    fault   0*      2   12  1
5 faults, 1 hit, 2 evictions, 1 write-back

* marks a write, or a page that is dirty.
"""


def test_explain_shows_lru_war_turn_sequential():
    """With C = 1, W becomes 2 and TC is 1, so the third eviction is the first at position 3."""
    _, heading, *lines, _ = explain("1 2 3 4 5 6 7 8 9", "--policy", "lru-war:C=1",
                                    "--frames", 6).splitlines()
    rows = [dict(zip(heading.split(), line.split())) for line in lines[5:]]
    assert [[row[name] for name in ("victim", "W", "inertia", "TC", "state")] for row in rows] == [
        ["-", "0", "0", "1", "filling"],
        ["1", "2", "1", "1", "sequential-tendency"],
        ["2", "2", "2", "1", "sequential-tendency"],
        ["6", "2", "3", "1", "sequential-operation"],
    ]


@pytest.mark.parametrize("view", ["exact", "sampled"])
def test_explain_counts_what_run_does(view):
    options = as_text(mixed_trace(2)[400:560]), "--policy", "all", "--frames", 8, "--view", view
    tables = explain(*options).split("\n\n")[:-1]
    assert [len(re.findall(r"^\d+ +\S+ +fault ", table, re.M)) for table in tables] == faults(
        results(*options))


def test_explain_keeps_to_what_can_be_read():
    assert explain(TEXTBOOK, "--policy", "lru").count("lru, ") == 1
    assert "f1" not in explain(" ".join(map(str, range(99))), "--policy", "lru", "--frames", 65)
    assert "at most 10000 references" in refusal(sim("explain", "-", trace="1\n" * 10001))


def test_the_event_log_of_a_case_worked_out(tmp_path):
    results("a W b R a R b R a R c R d R", "--format", "hex", "--policy", "lru", "--frames", 2,
            "--events", tmp_path / "log")
    assert (tmp_path / "log").read_text() == """\
faultline-events 1 policy=lru frames=2 view=exact
b16 c2 t1 fa i
t2 fb i
hb ha t6 fc eb i
t7 fd wa i
end
"""


@pytest.mark.parametrize("view", ["exact", "sampled"])
def test_logging_changes_no_count_and_records_each(tmp_path, view):
    options = as_text(mixed_trace(3)), "--policy", "all,lru-war:L=4", "--frames", "5,30", \
        "--view", view
    rows = results(*options, "--events", tmp_path / "log")
    assert rows == results(*options)

    sections = (tmp_path / "log").read_text().split("faultline-events 1 ")[1:]
    for row, section in zip(rows, sections, strict=True):
        assert section.startswith(f"policy={row['policy']} frames={row['frames']} view={view}\n")
        letters = [word[0] for word in section.split()[:-1] if "=" not in word]
        counters = row["counters"]
        assert letters.count("f") == letters.count("i") == counters["faults"]
        assert letters.count("w") == counters["writebacks"]
        assert letters.count("w") + letters.count("e") == counters["evictions"]
