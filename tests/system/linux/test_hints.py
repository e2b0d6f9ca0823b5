"""Reading ahead, cleaning, the page of zeros and cached reads, as a program sees them."""

import re

import pytest

from case_programs import check_cases, run
from kernel_runs import kernel_policies
from paths import ROOT

CACHED_CASES = re.findall(r"^ON_REQUEST\((\w+)\)",
                          (ROOT / "tests/programs/memory/cached_reads.c").read_text(), re.M)


def numbered(pages):
    return b"".join(bytes([(page + 1) % 256]) * 4096 for page in range(pages))


@pytest.mark.parametrize("program, options", [
    ("read_ahead", []), ("page_out", []), ("zero_page", ["--zero-page"])])
def test_the_cases_hold(program, options):
    check_cases(program, run(program, *options))


@pytest.mark.parametrize("policy", [
    each if each in ("lru-war", "mru") else pytest.param(each, marks=pytest.mark.full)
    for each in kernel_policies()])
def test_cold_pages_go_first_under_any_policy(policy):
    done = run("page_out", arguments=["cold_pages_go_first", policy])
    assert done.returncode == 0, done.stderr


def test_pageout_keeps_what_swap_has_no_room_for():
    done = run("page_out", "--swap", 300, arguments=["pageout_keeps_what_swap_has_no_room_for"])
    assert done.returncode == 0, done.stderr


def run_cached(case, folder, *options):
    for name, pages in ("small", 20), ("large", 1000):
        (folder / name).write_bytes(numbered(pages))
    done = run("cached_reads", "--swap", 600, "--file=small:/tmp/small", "--file=large:/tmp/large",
               *options, arguments=[case], cwd=folder)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("case", CACHED_CASES)
def test_cached_reads(case, tmp_path):
    run_cached(case, tmp_path)


def test_cached_files_are_copied_out(tmp_path):
    run_cached("a_cached_file_can_be_changed", tmp_path, "--output", "/tmp/small:changed")
    assert (tmp_path / "changed").read_bytes() == numbered(1) + b"x" + b"\2" * 4095 + b"\3"
    run_cached("read_is_read_ahead_too", tmp_path, "--output", "/tmp/small:same")
    assert (tmp_path / "same").read_bytes() == numbered(20)
