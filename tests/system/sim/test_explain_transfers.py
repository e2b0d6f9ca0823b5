"""What explain shows of reading ahead, cleaning and waiting for the disk."""

import random
import re

import pytest

from simulator import refusal, results, sim

STRING = "1w 2w 3w 4w 5w 6w 7w 8w 1 2 3 4 7 1"
FIXED = "--read-ahead", "fixed:pages=2"
TIMES = "--disk-latency", 100, "--disk-page-time", 10


def explain(trace, *options):
    done = sim("explain", "-", *options, trace=trace)
    assert done.returncode == 0, done.stderr
    return done.stdout


def rows_of(text):
    """Of the one table, laid out down the page."""
    headings, *rows = (line.split() for line in text.splitlines()
                       if re.match(r"(step|\d+|tick)  ", line))
    return [dict(zip(headings, row, strict=True)) for row in rows]


def pages(cell):
    return [] if cell == "-" else cell.split(",")


def frames_of(row):
    return [cell for name, cell in row.items() if re.fullmatch(r"f\d+", name)]


def test_a_textbook_case():
    """Half of the frames may wait, so at steps 13 and 14 older pages make way."""
    text = explain(STRING, "--policy", "lru", "--frames", 4, *FIXED, *TIMES)
    assert [" ".join(row.values()) for row in rows_of(text)[7:]] == [
        "8 8* fault 4* - - 110 5* 6* 7* 8*",
        "9 1 fault 5*,6*,7* 2,3 - 260 1 [3] [2] 8*",  # a request to write three, and one to read
        "10 2 first-use 8* - - - 1 [3] 2 .",
        "11 3 first-use 1 - - - . 3 2 .",
        "12 4 fault 2 5,6 - 240 [5] 3 4 [6]",  # page 8 is written first
        "13 7 fault 3 8 5 120 [8] 7 4 [6]",
        "14 1 fault 4 2,3 6,8 130 [2] 7 1 [3]"]
    assert ("12 faults, 2 first uses, 0 hits, 15 evictions, 8 write-backs\n"
            "7 pages read ahead: 2 used, 3 wasted, 2 still waiting\n") in text


def mixed_trace():
    chance = random.Random(1)
    starts = [chance.randrange(24) for _ in range(40)]
    return " ".join(f"{page}{'w' * (chance.random() < 0.5)}" for start in starts
                    for page in range(start, start + chance.choice([1, 2, 9])))


@pytest.mark.parametrize("view, policies", [("exact", "all,ws:window=20,pff:threshold=2"),
                                            ("sampled", "lru,lru-war,clock")])
def test_every_policy_has_a_table_that_adds_up_to_the_counts_of_sim(view, policies):
    options = ["--frames", 12, "--view", view, "--read-ahead", "fixed:pages=3", "--page-out", "2:4",
               *TIMES]
    trace, cleaned = mixed_trace(), 0
    for result in results(trace, "--policy", policies, *options):
        if result["policy"] == "opt":
            continue
        text = explain(trace, "--policy", result["policy"], *options)
        rows, count = rows_of(text), result["counters"]
        listed = {name: [page for row in rows for page in pages(row[name])]
                  for name in ("result", "victim", "ahead", "wasted", "cleaned", "wait")}
        assert listed["result"].count("fault") == count["faults"]
        assert listed["result"].count("first-use") == count["pages_ahead_used"] > 0
        assert len(listed["victim"] + listed["wasted"]) == count["evictions"]
        assert "".join(listed["victim"]).count("*") == count["writebacks"]
        assert [len(listed[name]) for name in ("ahead", "wasted", "cleaned")] == [
            count["pages_ahead"], count["pages_ahead_wasted"], count["pages_cleaned"]]
        assert sum(map(int, listed["wait"])) == result["elapsed_us"] - result["busy_us"]
        assert (f"{count['faults']} faults, {count['pages_ahead_used']} first uses, "
                f"{listed['result'].count('hit')} hits, {count['evictions']} evictions") in text
        assert f"{count['disk_requests']} disk requests" in text
        cleaned += count["pages_cleaned"]

        waiting = set()
        for row in rows:
            assert (row["page"].rstrip("*") in waiting) == (row["result"] == "first-use")
            waiting = waiting - {row["page"].rstrip("*"), *pages(row["wasted"])}
            waiting |= set(pages(row["ahead"]))
            assert {cell[1:-1] for cell in frames_of(row) if cell[0] == "["} == waiting
    assert cleaned


@pytest.mark.parametrize("policy", ["clock", "aging"])
def test_a_waiting_page_has_none_of_the_policys_marks(policy):
    for row in rows_of(explain(STRING, "--policy", policy, "--frames", 5, *FIXED)):
        assert [bit == "-" for bit in row["R"]] == [cell[0] == "[" for cell in frames_of(row)]
        if "hand" in row and int(row["step"]) > 5:
            assert row[row["hand"]][0].isdigit()
    across = explain(STRING, "--policy", policy, "--frames", 5, *FIXED, "--layout", "across")
    assert all(re.fullmatch(r"\[\d\]", word) for word in across.split() if re.search(r"\[\d", word))


@pytest.mark.parametrize("layout, first_use", [("down", "first-use"), ("across", "U")])
@pytest.mark.parametrize("style, waiting", [("text", " [3] "), ("markdown", r" \[3\] "),
                                            ("latex", " {[}3{]} ")])
def test_each_layout_and_style_has_the_marks_and_their_key(layout, first_use, style, waiting):
    text = explain(STRING, "--policy", "fifo", "--frames", 6, *FIXED, "--page-out", "1:2",
                   "--layout", layout, "--style", style)
    assert text.startswith("fifo, 6 frames, exact view, read-ahead fixed:pages=2, page-out 1:2\n")
    assert waiting in text and f" {first_use} " in text
    assert all(f"\n{word}: " in text for word in ("ahead", first_use, "wasted", "cleaned"))


def test_the_warm_up_has_its_waits_shown_but_not_counted():
    options = "--policy", "lru", "--frames", 4, *FIXED, *TIMES
    text = explain(STRING, *options, "--warmup", 9)
    waits = [row["wait"] for row in rows_of(text)]
    assert waits == [row["wait"] for row in rows_of(explain(STRING, *options))]
    assert f"Waiting for the disk: {sum(int(wait) for wait in waits[9:] if wait != '-')} us" in text
    assert "3 faults, 2 first uses, 0 hits" in text


@pytest.mark.parametrize("option", [FIXED, ("--page-out", "1:2"), TIMES[:2], TIMES[2:]])
def test_an_exercise_has_no_disk(option):
    assert f"does not take {option[0]}" in refusal(sim("exercise", *option))
