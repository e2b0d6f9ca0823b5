"""The partitioned scope in the kernel: mixes, fixed shares, load control and fork."""

import csv
import random
import re
import textwrap

import pytest

from console import Console
from driver.guest import mixes
from driver.results.table import process_columns
from kernel_runs import (DONE, PROGRAMS, REFUSED, boot_by_hand, faultline, kernel_policies, results,
                         with_json)
from paths import ROOT
from studies import partitioning, splits

PARTITIONED = ["--scope", "partitioned"]
SMALL_MIX = ["mix", "touches=1500", "loop:60", "uniform:20", "stream:8"]


def faults(result):
    return result["counters"]["faults"]


def member_faults(result):
    return [faults(process) for process in result["processes"][1:]]


def lru_and_partitioned(*words):
    return (results("run", "--policy", "lru", *words), results("run", *PARTITIONED, *words))


def test_the_trio_takes_at_most_55_percent_of_the_faults_of_global_lru():
    lru, partitioned = lru_and_partitioned("--", "mix", "trio")
    assert faults(partitioned) <= 0.55 * faults(lru)
    loop, uniform, stream = member_faults(partitioned)
    assert loop < 12500 and uniform < 150 and stream == member_faults(lru)[2]


@pytest.mark.full
@pytest.mark.parametrize("quantum", [10, 100, 1000])
def test_and_under_timer_preemption(quantum):
    lru, partitioned = lru_and_partitioned("--quantum", quantum, "--", "mix", "yield=0", "trio")
    assert faults(partitioned) <= 0.55 * faults(lru)


@pytest.mark.full
@pytest.mark.parametrize("name", mixes.BUNDLED)
def test_with_its_usual_turns_no_bundled_mix_is_5_percent_above_global_lru(name):
    words = ["compare", "--mix", name, "--frames", "256:768:128"]
    lru = results(*words, "--policy", "lru", "--scope", "global")
    partitioned = results(*words, "--policy", "lru-war", *PARTITIONED)
    ratios = [faults(row) / faults(other) for row, other in zip(partitioned, lru)]
    assert len(ratios) == 5 and max(ratios) <= 1.05


@pytest.mark.full
def test_with_other_turns_one_can_be_and_the_manual_says_by_how_much():
    case = partitioning.Case("local", partitioning.bundled_members()["local"], 320)
    lru, partitioned = (partitioning.faults(case, *setting, partitioning.Turn(0, 100))
                        for setting in (("lru", "global"), ("lru-war", "partitioned")))
    assert partitioned > 1.05 * lru
    assert (f"| local | 320 | 100 us | {100 * (partitioned / lru - 1):+.1f}% |"
            in (ROOT / "docs" / "partitioning.md").read_text())


@pytest.mark.full
def test_the_example_in_the_docs_is_what_the_command_prints():
    table = faultline("compare", "--mix", "trio").stdout.decode()
    assert "lru-war partitioned" in table
    assert textwrap.indent(table, "    ") in (ROOT / "docs" / "partitioning.md").read_text()


@pytest.mark.full
def test_the_study_finds_the_split_and_the_rule_comes_near_it():
    members = partitioning.bundled_members()
    assert list(members) == mixes.BUNDLED
    outcome = partitioning.measure("lru-war", True, partitioning.Case("trio", members["trio"], 512))
    assert outcome.split == [385, 121, 6]  # the loop pays for the code that all three share
    text = partitioning.report([outcome])
    assert "6 of 6 runs" in text and "6 of 6 steady runs" in text


def test_the_sweep_of_splits_is_not_greedy():
    cliff, slope = {1: 100, 2: 100, 3: 0}, {1: 60, 2: 30, 3: 20}
    assert splits.best_split([cliff, slope], 4) == [3, 1]
    assert splits.best_split([cliff, slope], 3) == [1, 2]


def test_a_small_loop_after_a_stream_does_not_thrash():
    # Under lru-war it does, as it would alone: see docs/partitioning.md.
    result = results("run", *PARTITIONED, "--policy", "adaptive", "--frames", 100, "--",
                     "mix", "touches=8000", "stream:8+loop:40", "uniform:20")
    assert member_faults(result)[0] < 500 + 3 * 40


def test_compare_shows_each_process_under_both_scopes():
    done = with_json("compare", "--frames", 48, "--", *SMALL_MIX)
    _, heading, *lines = done.stdout.decode().splitlines()
    assert heading.split()[-4:] == ["mix", *SMALL_MIX[2:]]
    assert [re.split("  +", line)[0] for line in lines] == [
        "lru", "lru-war", "lru partitioned", "lru-war partitioned"]
    for line, row in zip(lines, done.json["results"]):
        each = [int(cell.replace(",", "")) for cell in line.split()[-4:]]
        assert each[1:] == member_faults(row) and sum(each) == faults(row)
        assert row["peak_frames"] == 48


def test_many_processes_share_the_last_column():
    processes = [{"pid": pid, "name": "p", "counters": {"faults": pid}} for pid in range(1, 11)]
    heading, whole, empty = process_columns([{"processes": processes}, {}])
    assert (heading[-2:], whole[-2:], empty) == (["p", "3 others"], ["7", "27"], [""] * 8)


def test_a_fixed_share_faults_as_a_machine_of_that_size():
    done = faultline("compare", "--csv", "--policy", "lru-war", *PARTITIONED, "--frames", 64,
                     "--shares", "30,12,6", "--", *SMALL_MIX)
    row, = csv.DictReader(done.stdout.decode().splitlines())
    assert row["shares"] == "30 12 6"
    for size, member, count in zip([30, 12], SMALL_MIX[2:], row["process_faults"].split()[1:]):
        alone = results("run", "--frames", size, "--", "pattern", member, 1500, 0)
        # The member ran as mix until its exec. Another may also be paying for their common code.
        roomier = results("run", "--frames", size + 1, "--", "pattern", member, 1500, 0)
        assert faults(roomier) - 4 <= int(count) <= faults(alone) + 4


def test_a_process_alone_faults_as_under_the_global_scope():
    chance = random.Random(5)
    trace = " ".join(str(chance.randrange(12) if i % 3 else i // 3 % 40) for i in range(1500))
    rows = results("replay", "-", "--policy", "lru-war", "--frames", "1,24", "--scope",
                   "global,partitioned", stdin=trace.encode())
    assert [row["scope"] for row in rows] == ["global", "partitioned"] * 2
    assert [row["counters"] for row in rows[::2]] == [row["counters"] for row in rows[1::2]]


def test_some_wait_their_turn_when_there_are_too_many():
    """Each needs six frames, so 32 at once would fault at every turn."""
    lru, partitioned = lru_and_partitioned("--frames", 64, "--", "mix", "touches=512", "yield=4",
                                           *["loop:4"] * 32)
    assert faults(partitioned) < faults(lru) / 8


def test_a_process_that_is_held_back_still_gets_its_turn(tmp_path):
    """In 8 frames one process runs at a time, and here the first never ends or sleeps."""
    with Console(tmp_path, "frames=8 scope=partitioned") as console:
        console.read_until()
        console.run("pattern loop:1 4000000000 0 &")
        assert "heard\n" in console.run("echo heard")


def test_the_log_has_an_instance_for_each_process(tmp_path):
    result = results("run", *PARTITIONED, "--frames", 48, "--events", tmp_path / "log",
                     "--", *SMALL_MIX)
    words = (tmp_path / "log").read_text().split("\n", 1)[1].split()
    assert len({word for word in words if re.fullmatch(r"p\d+", word)}) >= 4
    assert sum(bool(re.fullmatch("f[0-9a-f]+", word)) for word in words) == faults(result)


def stress(scope, frames, pages, processes, policy="lru-war", more=()):
    done = faultline("run", "--scope", scope, "--policy", policy, "--frames", frames, *more,
                     "--quantum", 20, "--", PROGRAMS / "stress", frames, pages, processes, 1)
    assert (done.returncode, done.stdout) == (0, b"ok\n"), done.stderr


def test_inherited_pages_stay_right_with_64_processes():
    stress("partitioned", 32, 24, 64)


@pytest.mark.full
@pytest.mark.parametrize("scope", ["global", "partitioned"])
@pytest.mark.parametrize("frames", [8, 600])
def test_they_stay_right_in_few_frames_and_in_many(scope, frames):
    stress(scope, frames, 60, 64)


@pytest.mark.full
def test_they_stay_right_with_fixed_shares():
    stress("partitioned", 32, 60, 12, more=["--shares", "6,20,6"])


@pytest.mark.full
@pytest.mark.parametrize("policy", kernel_policies())
def test_they_stay_right_under_every_policy(policy):
    stress("partitioned", 40, 50, 6, policy)


@pytest.mark.full
@pytest.mark.parametrize("words", ["--frames 8", "--frames 12 --shares 6,6"])
def test_an_instruction_of_six_pages_ends(words):
    results("compare", *PARTITIONED, "--policy", "lru-war,mru,lfu,random", *words.split(),
            "--timeout", 120, "--", PROGRAMS / "progress", 4)


def test_the_shell_changes_scope_and_shares(tmp_path):
    def loop_faults():
        return int(console.run("mix touches=1000 loop:20 loop:30").split()[0])

    with Console(tmp_path, "frames=64 policy=lru") as console:
        console.read_until()
        assert "scope=partitioned" in console.run("set shares=10,40")
        assert console.run("set scope=partitioned; set shares=10,40") == ""
        assert loop_faults() > 1000
        console.run("set shares=")
        assert loop_faults() < 40
        console.send("exit\r")
        assert console.wait_for_power_off() == DONE


@pytest.mark.parametrize("words, complaint", [
    ("compare --mix quartet", "trio"),
    ("compare --mix trio -- loop", "not both"),
    ("run --scope global --shares 8,8 -- mix trio", "--scope partitioned"),
    ("run --shares 400,400 -- mix trio", "add up to 800"),
    ("run --shares 8,x -- mix trio", "'x'"),
    ("run --shares 5 -- mix trio", "from 6"),
    ("run -- mix loop:0", "size from 1"),
    ("run -- mix spiral:4", "uniform"),
    ("run -- mix yield=often trio", "whole number"),
])
def test_bad_input_is_named(words, complaint):
    done = faultline(*words.split())
    assert done.returncode == 2 and complaint in done.stderr


def test_the_kernel_refuses_shares_that_do_not_fit():
    status, serial = boot_by_hand("frames=16 scope=partitioned shares=10,10 -- mix trio")
    assert status == REFUSED and "add up to 20" in serial


def test_every_victim_is_named_by_a_policy():
    counters = results("run", *PARTITIONED, "--frames", 64, "--", "mix", "touches=3000",
                       "stream:4+loop:30", "uniform:40", "loop:50")["counters"]
    by_policy = [count for name, count in counters.items() if name.endswith("_evictions")]
    assert sum(by_policy) == counters["evictions"] > 1000
