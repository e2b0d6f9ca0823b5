"""The bundled program that reads a file's pages in many ways."""

import random
import subprocess

import pytest

from kernel_runs import faultline, results
from paths import BUILD

PAGES = 200
WAYS = ["", "shuffled seed=7", "read", "read shuffled random", "mmap in-order sequential steps=9",
        "store shuffled willneed", "read willneed"]


def make_file(path, size):
    """Returns what one pass over it prints."""
    path.write_bytes(data := random.Random(size).randbytes(size))
    words = [int.from_bytes(data[at:at + 4], "little") for at in range(0, size, 4096)]
    checksum = sum(word ^ (number * 0x9e3779b1 + 1) for number, word in enumerate(words))
    return f"{len(words)} pages, checksum {checksum % 2 ** 32:08x}\n"


def on_linux(*words):
    return subprocess.run(["qemu-i386", BUILD / "bin/readpages", *words], capture_output=True,
                          text=True, timeout=60)


def measure(path, words, *options):
    make_file(path, PAGES * 4096)
    return results("run", "--policy", "lru", "--frames", 64, "--file", f"{path}:/data", *options,
                   "--", "readpages", *words.split())


@pytest.mark.parametrize("size", [1, 2 * 4096, 64 * 4096, 64 * 4096 + 2])
def test_every_way_reads_each_page_once_on_linux(size, tmp_path):
    expected = make_file(tmp_path / "data", size)
    assert {on_linux(tmp_path / "data", *way.split()).stdout for way in WAYS} == {expected}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_gives_the_same_checksum_in_8_frames(way, tmp_path):
    expected = make_file(tmp_path / "data", 40 * 4096 + 2)
    done = faultline("run", "--frames", 8, "--file", tmp_path / "data", "--", "readpages", "data",
                     *way.split())
    assert (done.returncode, done.stdout.decode()) == (0, expected)


def test_only_stores_make_the_victims_dirty(tmp_path):
    clean, dirty = (measure(tmp_path / "data", f"data passes=2 {word}")["counters"]
                    for word in ("", "store"))
    assert clean["file_reads"] >= 2 * PAGES and clean["writebacks"] < 10
    assert dirty["swap_ins"] >= PAGES and dirty["writebacks"] >= 2 * PAGES - 64


def test_the_order_and_the_hint_reach_the_kernel(tmp_path):
    ordered, shuffled, warned = (
        measure(tmp_path / "data", words, "--kernel-option", "read-ahead=fixed:pages=8")["counters"]
        for words in ("data", "data shuffled", "data random"))
    assert ordered["faults"] < PAGES / 4 and shuffled["faults"] > PAGES / 2
    assert warned["faults"] >= PAGES


def test_steps_take_time_and_zeros_need_no_file(tmp_path):
    idle, busy = (measure(tmp_path / "data", f"zeros=100 steps={steps}", "--disk-latency", 1)
                  for steps in (0, 10000))
    assert idle["counters"]["zero_fills"] >= 100 and busy["busy_us"] > 2 * idle["busy_us"]


@pytest.mark.parametrize("words, cause", [
    ("", "usage: readpages"), ("zeros=9 fast", "'fast' is not"), ("zeros=0", "1 to"),
    ("zeros=9 passes=", "whole number"), ("zeros=9 read", "needs a file"),
    ("zeros=9 random sequential", "earlier word"), ("data read store", "needs mmap"),
    ("/nonesuch", "no such file"), ("/bin", "is a directory"), ("/dev/null", "is empty")])
def test_bad_words_are_named(words, cause):
    done = on_linux(*words.split())
    assert done.returncode == 2 and cause in done.stderr
