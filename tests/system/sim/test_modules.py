"""What each read-ahead module and the cleaner do, on traces whose right treatment is plain."""

import json
import random
import subprocess

import pytest

from kernel_runs import results
from paths import BUILD

DISK = ["--disk-latency", "100", "--disk-page-time", "10"]
CLEANER = ["--page-out", "8:32"]
PAGES = 2000


def simulate(pages, module, *words, frames=512, policy="lru", written=PAGES):
    """Counts only `pages`. Before them, all pages are written and then pushed out to swap."""
    start = [*(f"{page}w" for page in range(written)), *range(10 ** 6, 10 ** 6 + frames)]
    done = subprocess.run(
        [BUILD / "checked" / "faultline-sim", "run", "-", "--view=sampled", f"--policy={policy}",
         f"--frames={frames}", f"--warmup={len(start)}", f"--read-ahead={module}", *DISK, *words],
        input="".join(f"{page}\n" for page in [*start, *pages]), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    row = json.loads(done.stdout)
    return {**row["counters"], "waiting": row["elapsed_us"] - row["busy_us"]}


def writes(pages):
    return [f"{page}w" for page in pages]


def at_random(count, pages=PAGES):
    chance = random.Random(count)
    return [chance.randrange(pages) for _ in range(count)]


def test_fixed_makes_one_request_for_each_fault_and_its_pages():
    count = simulate(range(1000), "fixed:pages=9")
    assert (count["faults"], count["pages_ahead_used"], count["disk_requests"]) == (100, 900, 100)
    assert count["waiting"] == 100 * (100 + 10 * 10)


@pytest.mark.parametrize("module", ["sequential", "auto"])
@pytest.mark.parametrize("pages", [
    range(PAGES), range(PAGES - 1, -1, -1),
    [page + part * 600 for page in range(600) for part in range(3)]], ids=["up", "down", "three"])
def test_streams_get_long_requests(module, pages):
    count = simulate(pages, module)
    assert count["disk_requests"] < len(pages) / 12 and count["pages_ahead"] < 1.25 * len(pages)


def test_the_window_of_sequential_grows_as_linuxs_does():
    """Two faults start the stream. Its windows are 4, 16, 32, 64 and 128 pages."""
    assert [simulate(range(used), "sequential", frames=1024)["pages_ahead"]
            for used in (1, 2, 3, 6, 7, 23, 55)] == [0, 4, 20, 20, 52, 116, 244]


def test_a_stream_is_read_while_the_program_computes():
    slow = ["--memory-time", "100us"]
    assert simulate(range(PAGES), "sequential", *slow)["waiting"] < 1000
    assert simulate(range(PAGES), "fixed:pages=64", *slow)["waiting"] > 10 * PAGES


def test_auto_reads_through_a_short_stride_and_not_a_long_one():
    short = range(0, PAGES, 3)
    assert simulate(short, "auto")["waiting"] < 0.5 * simulate(short, "none")["waiting"]
    assert simulate(range(0, PAGES, 20), "auto")["pages_ahead"] < 60


def test_auto_learns_which_neighbour_follows():
    pairs = [2 * pair + page for pair in at_random(4000, PAGES // 2) for page in (1, 0)]
    assert simulate(pairs, "auto")["waiting"] < 0.7 * simulate(pairs, "none")["waiting"]


HOSTILE = {
    "random": at_random(6000),
    "random writes": writes(at_random(6000)),
    "nearly fits": writes(at_random(20000, 540)),
    "a loop that just fits, among strays": [
        page for stray in at_random(30, 1400) for page in [*at_random(1500, 500), 550 + stray]],
    "runs that stop as they become streams": [
        first + page for first in at_random(300, PAGES - 17) for page in range(17)],
    "a long stride": [page for first in range(3) for page in range(first, PAGES, 11)] * 8,
    "a stride among pages that stay": [
        f"{page}{'w' * (page % 3 == 0)}"
        for first in range(4) for page in range(first, 880, 4)] * 20,
    "a stream, and then none": [*range(PAGES), *at_random(6000)],
}


@pytest.mark.parametrize("words", [[], CLEANER], ids=["alone", "cleaning"])
@pytest.mark.parametrize("name", HOSTILE)
def test_auto_never_adds_much(name, words):
    assert (simulate(HOSTILE[name], "auto", *words)["waiting"]
            <= 1.05 * simulate(HOSTILE[name], "none")["waiting"])


def test_fixed_loses_where_auto_does_not():
    assert (simulate(HOSTILE["random"], "fixed")["waiting"]
            > 1.5 * simulate(HOSTILE["random"], "none")["waiting"])


@pytest.mark.parametrize("module", ["fixed", "sequential", "auto"])
@pytest.mark.parametrize("pages, frames", [(51, 64), (64, 64), (128, 128), (500, 512), (512, 512)])
def test_a_loop_that_fits_comes_to_rest(module, pages, frames):
    """What is read past its end evicts its start, and that must not set off pass after pass."""
    few, many, plain = (simulate(writes(range(pages)) * passes, name, frames=frames)
                        for passes, name in ((4, module), (12, module), (12, "none")))
    assert (few["faults"], few["pages_ahead"]) == (many["faults"], many["pages_ahead"])
    assert many["waiting"] < plain["waiting"]


@pytest.mark.parametrize("module", ["fixed", "sequential", "auto"])
def test_lru_war_still_keeps_a_part_of_a_loop(module):
    lru, war = (simulate([*range(700)] * 10, module, policy=name) for name in ("lru", "lru-war"))
    assert war["faults"] + war["pages_ahead"] < 0.7 * (lru["faults"] + lru["pages_ahead"])


@pytest.mark.parametrize("policy", ["lru", "fifo", "clock", "arc", "lru-war"])
def test_the_cleaner_changes_no_fault(policy):
    trace = [*writes(at_random(3000)), *writes(range(PAGES))]
    plain, cleaning = (simulate(trace, "none", *words, policy=policy) for words in ([], CLEANER))
    assert cleaning["faults"] == plain["faults"] and cleaning["writebacks"] < plain["writebacks"]


def test_the_cleaner_writes_high_pages_a_request_and_leaves_no_dirty_victim():
    count = simulate(writes(range(PAGES)), "none", *CLEANER)
    assert count["writebacks"] <= 1
    assert count["disk_requests"] - count["faults"] <= (PAGES - 512) / 32 + 2


def test_the_cleaner_does_not_write_a_busy_page_again_and_again():
    trace = writes(page for step in range(PAGES - 4) for page in (4 + step, 0, 1, 2, 3))
    assert simulate(trace, "none", *CLEANER, policy="lru-war")["pages_cleaned"] < 1.1 * PAGES


@pytest.mark.parametrize("module", ["sequential", "auto"])
def test_a_loop_gets_most_of_the_disks_bandwidth_in_the_kernel(module):
    (row,) = results("compare", "--policy", "lru", "--frames", 1024, "--read-ahead", module, *DISK,
                     *CLEANER, "--", "loop", 1536, 20)
    pages = sum(row["counters"][name]
                for name in ("swap_ins", "pages_ahead_used", "writebacks", "pages_cleaned"))
    assert pages < 2 * 1536 * 20 and 10 * pages >= 0.8 * row["elapsed_us"]
