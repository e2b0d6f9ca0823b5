"""Files as courses hand them out: sizes above the string, uneven rows, and layouts of their own."""

import random
import re

import pytest
from simulator import read, refuse

STRING = "7 0 1 2 0 3 0 4 2 3 0 3".split()


def each(form):
    return "".join(form.format(page=page, digit=int(page) + 1) + "\n" for page in STRING)


@pytest.mark.parametrize("top", ["3", "12", "5 3", "3\n12", "8, 3, 12", "3\n\n12 # references",
                                 "# frames\n4", "Assignment one:\n3"])
@pytest.mark.parametrize("string, options", [
    (" ".join(STRING), ""),
    (",".join(STRING) + ",-1\n", ""),
    ("-".join(STRING), ""),
    (" ".join(STRING[:6]) + "\r\n" + " ".join(STRING[6:]), ""),
    ("".join(STRING), "--format digits"),
    (each("0x{page}0a4"), "--page-size 4096"),
    (each("0000{page}0a4 R"), ""),
    (each("R 0x{page}0a4"), ""),
    (each("0x{page}0a4,R"), "--columns address,kind")])
def test_sizes_above_a_string_are_asked_about(top, string, options):
    trace, skip = f"{top}\n{string}", f"--skip-lines {top.count(chr(10)) + 1}"
    assert skip in refuse(trace) and skip in refuse(trace, *options.split())
    references, summary = read(trace, *skip.split(), *options.split())
    assert references == STRING and "skipped the first" in summary


@pytest.mark.parametrize("trace", ["3\nA B C A", "16\n" + each("{page} W"), "3\n(1,0) (2,0)",
                                   "3\n" + each("{digit} {page}"), "4\n1040\n2210\n1040"])
def test_sizes_above_other_rows_are_asked_about(trace):
    assert "give --skip-lines 1 if so" in refuse(trace)


@pytest.mark.parametrize("trace, options", [
    ("7 0 1\n2 0 3 0\n4 2 3 0 3", ""), ("7 0 1 2 0 3 0 4 2 3 0\n3", ""), (each("{page}"), ""),
    ("Reference string: 7 0\n1 2 0 3 0 4 2 3 0 3", ""),
    ("7\n0 1 2 0 3 0 4 2 3 0 3", "--format decimal"),
    ("7\n0 1 2 0 3 0 4 2 3 0 3", "--skip-lines 0")])
def test_a_string_in_rows_is_still_a_string(trace, options):
    assert read(trace, *options.split())[0] == STRING


def test_skipping_too_few_sizes_or_too_many_lines_is_noticed():
    assert "--skip-lines 2" in refuse("3\n12\n" + " ".join(STRING), "--skip-lines", 1)
    assert "--skip-lines 5 leaves no reference" in refuse("3\n1 2 3\n", "--skip-lines", 5)


@pytest.mark.parametrize("short, long, columns", [
    ("load 0x{page}008 4", "store 0x{page}0a0 2 12ef", "kind,address,-,-"),
    ("R 0x{page}008", "W 0x{page}0a0 255", "kind,address,-"),
    ("0x{page}008 R", "0x{page}0a0 W 4 255", "address,kind,-,-"),
    ("0x{page}008", "0x{page}0a0w 4", "address,-"),
    ("read {page}", "write {page} 99", "kind,page,-"),
    ("{page},R", "{page},W,99", "page,kind,-"),
    ("17 R 0000{page}008", "17 W 0000{page}008 ff", "-,kind,address,-"),
    ("# 0 2000{page}a40", "#1 1 2000{page}a40 3", "-,kind,address,-")])
@pytest.mark.parametrize("count, share", [(4, 0.5), (30, 0.1), (30, 0.5), (30, 0.9)])
def test_uneven_rows_are_read_with_columns_and_never_miscounted(short, long, columns, count, share):
    chance = random.Random(count)
    rows = [(chance.randrange(1, 10), row == 1 or (row > 1 and chance.random() < share))
            for row in range(count)]
    trace = "".join((long if is_write else short).format(page=page) + "\n"
                    for page, is_write in rows)
    expected = [f"{'2000' * ('#' in short)}{page}{'*' * is_write}" for page, is_write in rows]
    assert read(trace, f"--columns={columns}")[0] == expected
    try:
        assert "--columns" in refuse(trace)
    except AssertionError:
        assert read(trace)[0] == expected


@pytest.mark.parametrize("trace, pattern, columns, references", [
    ("c 0\nr 15\nc 7\nc 1\nw 15\nr 2\nc 0\nr 15", "^c.([0-9]+)|^([rw]).([0-9]+)",
     "process,kind,page", "0/15 1/15* 1/2 0/15"),
    ("start\n[1.5] fault at 0x7010 (write)\n[2.0] fault at 0x8fff (read)",
     r"at (0x[0-9a-f]+) \((read|write)", "address,kind", "7* 8"),
    ("# 12\r\n// 13\r\n", "([0-9]+)$", None, "12 13"),
    ("\ufeffpage=A\ntick\npage=B\npage=-1", "^page=(.*)", None, "A tick B"),
    ("GET /a.html 200\nGET /b.css 200", "GET ([^ ]+)", "page", "/a.html /b.css"),
    ("-> 7 x3\n-> 1", "-> ([0-9]+)( x([0-9]+))?", "page,-,count", "7 8 9 1"),
    ("a, b,7\n8", "([a-z]+, *|;)*( *)?([0-9])", "-,-,page", "7 8"),
    ("a 1\n2 b", "a ([0-9])|([0-9]) b", "page,page", "1 2"),
    ("bash 2\n3\n4", "([0-9])", "page", "2 3 4"),
    ("x\n" * 600_000 + "p5", "p(.)", "page", "5")], ids=lambda value: str(value)[:20])
def test_match_reads_any_layout(trace, pattern, columns, references):
    options = [f"--match={pattern}", *[f"--columns={columns}"] * bool(columns)]
    assert read(trace, *options)[0] == references.split()


def test_match_says_what_it_passed_over():
    summary = read("frames 3\n\npage 1\nhit\npage 2 page 3\n", "--match", "page ([0-9])")[1]
    assert "no page for 2 lines" in summary and "first of several matches in 1 line" in summary
    assert read("9 frames\n1\n", "--match", "([0-9])", "--skip-lines", 1)[0] == ["1"]


@pytest.mark.parametrize("trace, options, cause", [
    ("1", ["([0-9"], "bad --match"),
    ("1", ["[0-9]"], "it has 0 groups"),
    ("1 2", ["(.) (.)"], "--columns names 0"),
    ("1", [r"(\d+)"], r"no \d; write [0-9]"),
    ("1", [r"(.)\1"], r"no \1"),
    ("1", ["(((a{99}){99}){99})"], "too many repeats"),
    *[("1", [pattern], "repeats a part that may be empty") for pattern in (
        "(){1,300}+", "(1?){1,50}*", "(1|){99}", "(^|1)+", "(1*2{0,3})*")],
    ("a", ["([0-9])"], "a page in no line"),
    ("1\n2\n3\n4x", ["(.*)"], "line 4: --match takes '4x' for the page"),
    ("q 1", ["(.) (.)", "--columns=kind,page"], "'q' for the kind"),
    ("r 1\nc 2", ["c (.)|r (.)", "--columns=process,page"], "line 1: --match finds a page here"),
    ("12", ["(.)(.)", "--columns=page,page"], "two groups"),
    ("at 1040", ["at (.*)", "--columns=address"], "--base 10"),
    ("1\n\0\0\0", ["([0-9])"], "zero byte"),
    ("1\n" + "x" * 20_000, ["([0-9])"], "line 2: longer than")], ids=lambda value: str(value)[:20])
def test_a_match_that_cannot_be_right_is_refused(trace, options, cause):
    assert cause in refuse(trace, "--match", *options)


@pytest.mark.parametrize("trace", [
    each("c {page}"), each("pid=1 page={page}"), each("# 0 {page}"), "only words", "1283438214",
    "1 2 x! 3", "1 -1 2", "1-5, 7", "Pages: 8\n1\n2", "Z z G", each("R 1{page}040"), "{}[] %% $"])
def test_every_refusal_of_a_layout_leads_to_the_two_options(trace):
    assert re.search("--skip-lines N .*--match REGEX", refuse(trace))
