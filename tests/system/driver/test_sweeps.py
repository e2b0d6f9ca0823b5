"""compare: the order of its work and of its rows, Ctrl-C, copies and the disk's latency."""

import csv
import json
import random
import signal

import pytest

from driver.compare.agenda import Agenda, Item, starting_order
from driver.compare.progress import Progress
from driver.guest.kernel_run import Setting
from driver.results.report.events import read_sections
from kernel_runs import BUSYBOX, faultline, results, started


def items(policies, sizes):
    settings = [Setting(policy, frames, "global") for frames in sizes for policy in policies]
    return [Item(0, setting) for setting in [*settings, None]]


def test_the_first_size_starts_first_and_then_the_longest_work():
    plan = items(["lru"], [300, 400, 100, 200])
    assert [plan[index].setting and plan[index].setting.frames
            for index in starting_order(plan)] == [300, None, 100, 200, 400]


def test_a_row_waits_for_lrus_and_never_for_the_optimum():
    agenda = Agenda(items(["fifo", "clock", "lru"], [100, 200]), is_whole=False)
    assert [agenda.add(index, []) for index in (0, 1, 2, 5, 3, 4, 6)] == [
        [], [], [0, 1, 2], [], [], [3, 4, 5], [6]]


@pytest.mark.parametrize("seed", range(5))
def test_every_finished_row_is_given_once_however_the_runs_end(seed):
    plan = items(["fifo", "lru"], [100, 200, 300])
    agenda, ended = Agenda(plan, is_whole=False), random.Random(seed).sample(range(len(plan)), 5)
    given = [index for ending in ended for index in agenda.add(ending, [])]
    assert given + agenda.rest() == sorted(ended)


def test_the_time_left_follows_the_recent_runs():
    progress = Progress(total=12, jobs=2)
    for seconds in (100, 9, 8, 8):
        progress.count(seconds)
    assert progress.line(progress.last_ending + 4).endswith("about 30 s left")


def test_rows_come_while_others_run_and_are_saved_after_ctrl_c(tmp_path):
    """The loop fits in 3,000 frames. In 8 it faults at every step, which would take minutes."""
    with started("compare", "--csv", "--json", tmp_path / "saved", "--policy", "lru,fifo,opt",
                 "--frames", "3000,8", "--", "loop", 100, 300000, text=True) as process:
        rows = list(csv.DictReader(process.stdout.readline() for _ in range(3)))
        process.send_signal(signal.SIGINT)
        assert process.communicate() == ("", "faultline: interrupted after 2 of 5 runs\n")
    assert process.returncode == 130
    saved = json.loads((tmp_path / "saved").read_text())["results"]
    assert [(row["policy"], row["frames"]) for row in rows] == [("lru", "3000"), ("fifo", "3000")]
    assert [str(row["counters"]["faults"]) for row in saved] == [row["faults"] for row in rows]


def test_the_table_is_the_same_for_any_number_of_jobs_and_is_aligned():
    tables = {faultline("compare", "--jobs", jobs, "--policy", "fifo,lru,lru-war:C=10,opt",
                        "--frames", "32,16", "--", "loop", 48, 10).stdout for jobs in (1, 9)}
    table, = tables
    lines = table.decode().split("\n\n")[0].splitlines()[1:]
    assert len(lines) == 9 and len(set(map(len, lines))) == 1
    assert [line.split()[0] for line in lines if "%" not in line] == ["policy", "lru", "lru"]


def test_each_copy_reads_the_whole_input():
    done = faultline("compare", "--csv", "--policy", "lru", "--copies", "1:3:2", "--", BUSYBOX,
                     "sh", "-c", "n=0; while read x; do n=$((n + 1)); done; [ $n = 300 ]",
                     stdin=(b"x" * 70 + b"\n") * 300, check=True)
    assert [(row["copies"], len(row["process_faults"].split()))
            for row in csv.DictReader(done.stdout.decode().splitlines())] == [("1", 1), ("3", 3)]


def test_copies_have_one_heading_and_a_name_each_in_the_event_log(tmp_path):
    done = faultline("compare", "--policy", "lru", "--copies", "1:3", "--events", tmp_path / "log",
                     "--", "loop", 4, 1)
    assert [line.split()[-1] for line in done.stdout.decode().splitlines()[1:]] == [
        "copies", "1", "2", "3"]
    assert len({section.workload for section in read_sections(tmp_path / "log", "")}) == 3


def test_the_disks_latency_and_load_control_reach_the_kernel():
    words = ["--frames", 16, "--policy", "lru", "--", "loop", 32, 4]
    plain, = results("compare", *words)
    slow, = results("compare", "--disk-latency", 1000, "--load-control", "pff", *words)
    assert slow["counters"] == plain["counters"] and "elapsed_us" not in plain
    assert slow["elapsed_us"] - slow["busy_us"] >= 1000 * slow["counters"]["swap_ins"] > 0
