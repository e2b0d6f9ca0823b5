"""Strings as people type them, tables as they save them, and the questions that the reader asks."""

import csv
import shlex

import pytest
from kernel_runs import faultline
from paths import SHARED, shared
from simulator import read, refuse

PAGES = [7, 41, 3, 12, 3, 40, 99, 7, 3]
AS_READ = [str(page) for page in PAGES]
OF_PROCESSES = [f"{11 + row % 2}/{page}" for row, page in enumerate(PAGES)]


def rows(form, heading=""):
    return heading + "".join(
        form.format(page=page, address=int(str(page), 16) << 12 | 0xa4, time=row, pid=11 + row % 2,
                    decimal=page * 100 + 15) + "\n" for row, page in enumerate(PAGES))


@pytest.mark.parametrize("trace, references", [
    ("Z G h", "Z G h"),
    ("P7 P10 P7", "P7 P10 P7"),
    ("Q R W Q R", "Q R W Q R"),
    ("L M S M X D M", "L M S M X D M"),
    ("3w 4r 3", "3* 4 3"),
    ("W3 R4 3", "3* 4 3"),
    ("3(W) 4(R) 3", "3* 4 3"),
    ("3* 4 3", "3* 4 3"),
    ("3(W)-1-2(W)-1", "3* 1 2* 1"),
    ("g(R)\nk(W)\ng(R).", "g k* g"),
    ("7-0-1", "7 0 1"),
    ("7 \u2013 0 \u2014 1", "7 0 1"),
    ("7 -> 0 \u2192 1", "7 0 1"),
    ("7\uff0c0\u30011\u3002", "7 0 1"),
    ("7, 0 and 1.", "7 0 1"),
    ("7 0 1 -1", "7 0 1"),
    ("Reference string: 7, 0, 1.", "7 0 1"),
    ("**Pages:** A-B-N", "A B N"),
    ("**7** 0\n**1** 2", "7 0 1 2"),
    ("int pages[3] = {7, 0, 1};", "7 0 1"),
    ("1) 7 0 1 2", "7 0 1 2"),
    ("Pages: P3\nP9\nP3", "P3 P9 P3"),
    ("Exercise 3\n2 W\n8 R", "2* 8"),
    ("7 0 tick 1", "7 0 tick 1"),
    ("(1,0) (2,0) (1,3,W)", "1/0 2/0 1/3*"),
    ("pid,page\n1.0,7\n01,3", "1/7 1/3"),
    ("(7,R) (0,W)", "7 0*"),
    ("7 0 1 2 0 3 0 4 2 3\n" * 9, "7 0 1 2 0 3 0 4 2 3 " * 9),
    ("7 0 1\n" * 7, "7 0 1 " * 7),
    ("| R/W | VPN |\n|---|---|\n| STORE | 98 |\n| LOAD | 5 |", "98* 5"),
    ("0 0xbd0b\n2 0xe01f\n1 0xbd0b\n", "b e b*"),
    ("L 327c59d8\nI ebd4e6c9\n", "327c5 ebd4e"),
    ("==7== Lackey\n--7-- Reading\nI am done\nI  0401ab70,3\nok L 0402ab70,8\n", "401a 402a"),
])
def test_what_is_typed_is_read(trace, references):
    assert read(trace)[0] == references.split()


@pytest.mark.parametrize("trace, references", [
    (rows("{time},0x{address:x},R,8", "time,address,op,size\n"), AS_READ),
    (rows("{time},{page}", ",page\n"), AS_READ),
    (rows("{time},1,{page}", "i,x,page\n"), AS_READ),
    (rows("{time},{page},4096", "# time,object,size\n"), AS_READ),
    (rows('"2024-01-31 10:00";"{page}";"{pid}"', "sep=;\nTime;Page No;PID\n"), OF_PROCESSES),
    (rows("{page}.0,,"), AS_READ),
])
def test_a_heading_names_the_columns(trace, references):
    assert read(trace)[0] == references


@pytest.mark.parametrize("trace, given, answer, references", [
    (rows("{pid} {page}"), "", "--columns process,page", OF_PROCESSES),
    (rows("{pid} R 0x{address:x}"), "", "--columns process,kind,address", OF_PROCESSES),
    (rows("{pid},{address:x}"), "", "--columns process,address", OF_PROCESSES),
    (rows("{time} {page} 120"), "", "--columns=-,page,-", AS_READ),
    (rows("0x4010{time},r,8,0x{address:x}"), "", "--columns=-,kind,-,address", AS_READ),
    (rows("{decimal}"), "--page-size 100", "--base 10", AS_READ),
    ("900 2\n500 1\n" * 4, "", "--columns page,count", ["900", "901", "500"] * 4),
    ("7 0 1\n" * 8, "", "--format decimal", ["7", "0", "1"] * 8),
    ("2166;L\n1734;S\n", "", "--columns page,kind", ["2166", "1734*"]),
    ("1283438214", "", "--format digits", list("1283438214")),
    ("GHKG", "", "--format digits", list("GHKG")),
    ("Pages: 8\n1\n2\n", "", "--format decimal", ["8", "1", "2"]),
    ("page\n" + "foo\nbar\n" * 5, "", "--format names", ["foo", "bar"] * 5),
])
def test_a_refusal_names_the_option_that_reads_the_file(trace, given, answer, references):
    assert answer in refuse(trace, *given.split())
    assert read(trace, *given.split(), *answer.split())[0] == references


def test_a_refusal_shows_the_first_row_under_each_reading():
    message = refuse(rows("{pid} {page}"))
    assert "'11 7' is process 11, page 7 with --columns process,page; page 7 with" in message


@pytest.mark.parametrize("trace, cause", [
    ("1 2 -1 3", "-1 ends a trace"),
    ("1-5, 7", "may be a range"),
    ("5\n7 0 1 2 0", "the string's length"),
    ("1) 7 0 1 2\n2) 3 4 5 6", "as in a list"),
    ("page\nabout 7\n3\n4", "line 2"),
    ("NaN\n3\n4", "line 1"),
    ("pid,page\n1,7\nn/a,3\n", "line 3"),
    ("Z z G", "both small and capital"),
    (rows("pid={pid} page={page}"), "is not a reference"),
])
def test_what_would_be_miscounted_is_refused(trace, cause):
    assert cause in refuse(trace)


@pytest.mark.parametrize("size", ["4096", "4K", "4kb", "4 KiB"])
def test_a_page_size_may_have_a_unit(size):
    assert read("4095 4096", "--base", 10, "--page-size", size)[0] == ["0", "1"]


@pytest.mark.parametrize("option, cause", [
    ("--columns=page,page", "twice"),
    ("--columns=process,-", "exactly one"),
    ("--columns=page,colour", "none of"),
    ("--columns=-,-,page", "does not fit"),
    ("--base=8", "10 or 16"),
    ("--page-size=2G", "1G"),
])
def test_a_wrong_option_is_refused(option, cause):
    assert cause in refuse(rows("{pid} {page}"), option)


def published_cases(folder):
    path = SHARED / folder / "cases.csv"
    rows = csv.DictReader(path.read_text().splitlines() if path.exists() else ["file", path.name])
    return [row | {"file": f"{folder}/{row['file']}"} for row in rows]


@pytest.mark.full
@pytest.mark.parametrize("case", published_cases("typed") + published_cases("course-files"),
                         ids=lambda case: case["file"])
def test_published_cases(case):
    words = ["sim", shared(case["file"]), "--csv", "--policy", "fifo,lru",
             "--frames", case["frames"], *shlex.split(case["options"])]
    answer = shlex.split(case["if_asked"])
    done = faultline(*words)
    if answer and done.returncode == 2:
        assert answer[0].partition("=")[0] in done.stderr
        done = faultline(*words, *answer)
    assert [(row["references"], row["faults"])
            for row in csv.DictReader(done.stdout.decode().splitlines())] == [
        (case["references"], case["fifo_faults"]), (case["references"], case["lru_faults"])]
