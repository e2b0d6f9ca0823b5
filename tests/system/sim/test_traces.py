"""The trace reader: every format, every way of saving it, and all that it must refuse."""

import bz2
import gzip
import json
import lzma
import os
import shlex
import struct
import subprocess

import pytest
from paths import BUILD, SIMULATOR, shared
from simulator import read, refusal, refuse, results, sim

ACCESSES = [(0x0041F7A0, False), (0x13F5E2C0, True), (0x0041FFFF, True), (0x00420000, False),
            (0xFFFFFFFFFFFFFFFF, False), (0x7FFD13F5E2C0, True), (0x13F5E000, False)]
PAGES = [f"{address >> 12:x}{'*' * is_write}" for address, is_write in ACCESSES]
LINES = {
    "address-rw": lambda address, write: f"{address:08x} {'RW'[write]}",
    "rw-first": lambda address, write: f"{'RW'[write]} 0x{address:x}",
    "pin": lambda address, write: f"0x4005d3: {'RW'[write]} 0x{address:x}",
    "lackey": lambda address, write: f" {'LS'[write]} {address:08x},8",
    "ucsd": lambda address, write: f"{'ls'[write]} 0x{address:x} 3",
    "dinero": lambda address, write: f"{int(write)} {address:x}",
}
COMPRESSORS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


def spelled(name):
    return "".join(LINES[name](*access) + "\n" for access in ACCESSES)


@pytest.mark.parametrize("name", LINES)
def test_each_format_is_detected_named_and_read(name):
    pages, said = read(spelled(name))
    assert pages == PAGES
    assert f"format {name} " in said
    assert read(spelled(name), "--format", name)[0] == PAGES


@pytest.mark.parametrize("trace, name, pages", [
    ("10\n11\n*\n9", "decimal", "10 11 9"),
    ("7", "decimal", "7"),
    ("0 1", "decimal", "0 1"),
    ("[7, 0, 12]", "decimal", "7 0 12"),
    ("{7;0;12}", "decimal", "7 0 12"),
    ("<7, 0> \u27e812\u27e9", "decimal", "7 0 12"),
    ("A B C A", "names", "A B C A"),
    ("(7 0\t12)\n3 4", "decimal", "7 0 12 3 4"),
    ("[\n  7,\n  0\n]\n", "decimal", "7 0"),
    ('"7","0","12"', "decimal", "7 0 12"),
    ("7,\u00a00\uff0c12", "decimal", "7 0 12"),
    ("007\n010\n", "decimal", "7 10"),
    ("100,101\n102,103\n", "decimal", "100 101 102 103"),
    ("18446744073709551615\n0\n", "decimal", "18446744073709551615 0"),
    ("7 R\n10 W\n7 read\n3 Write\n", "decimal", "7 10* 7 3*"),
    ("page,op\n20000,R\n1024,W\n", "table", "20000 1024*"),
    ("op,page\nR,20000\nW,1024\n", "table", "20000 1024*"),
    ("R 7\nW 10\n", "rw-decimal", "7 10*"),
    ("77f46\n10\n0x77F47\n0XA\n", "hex", "77f46 10 77f47 a"),
    ("page,op\n7f,R\n80,W\n", "table", "7f 80*"),
    ("op,page\nR,7f\nW,a0\n", "table", "7f a0*"),
    ("time,page\n10,7\n20,8\n", "table", "7 8"),
    ("page,op,size\n7,R,4\n8,W,4\n", "table", "7 8*"),
    ("```7 0```", "decimal", "7 0"),
    ("address\n1000\n2fff\n", "address", "1 2"),
    ("0 R\n1000 W\n2000 R\n", "address-rw", "0 1* 2"),
    ("00447728 R\n00448740 W\n", "address-rw", "447 448*"),
    ("==7== Lackey\nI  0401ab70,3\n M 1ffefffd48,8\n L 0401bfff,8\n==7== \n", "lackey",
     "401a 1ffefff* 401b"),
    ("I,4000\nS,5a00\nM,6000\nL,7000\n", "lackey", "4 5* 6* 7"),
    ("2 408ed4\n0 10019d94\n1 7ffebc6c\n", "dinero", "408 10019 7ffeb*"),
    ("0x4005d3: W 0x7ffc7908\n#eof\n", "pin", "7ffc7*"),
])
def test_spellings(trace, name, pages):
    taken, said = read(trace)
    assert taken == pages.split()
    assert f"format {name} " in said


WAYS_OF_SAVING = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "two files joined": lambda text: text.replace("\n", "\n\ufeff", 1).encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gzipped utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "crlf": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "commas": lambda text: text.replace(" ", ","),
    "semicolons": lambda text: text.replace(" ", ";").replace("\n", ";;\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "padding": lambda text: text.replace(" ", "   ").replace("\n", " \n  "),
    "upper case": str.upper,
    "lower case": str.lower,
    "blank lines": lambda text: "\n\n" + text.replace("\n", "\n\n"),
    "comments": lambda text: "# by me\n" + text.replace("\n", " # why\n// more\n"),
    "latin-1 comment": lambda text: ("# p\xe1ginas\n" + text).encode("latin-1"),
    "markdown": lambda text: f"```text\n{text}```\n",
    "title and header": lambda text: "My trace\nkind, address\n" + text,
}


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
@pytest.mark.parametrize("name", ["address-rw", "lackey", "dinero"])
def test_ways_of_saving(name, way):
    assert read(WAYS_OF_SAVING[way](spelled(name)))[0] == PAGES


def test_what_is_passed_over_is_said():
    _, said = read("# one\npage\n1\n**2**\n* note\n\n3\n")
    assert "3 references" in said and "2 comment lines" in said and "line 2 for a heading" in said


@pytest.mark.parametrize("trace, advice", [
    ("0x7ffc7908\n0x7ffc7910\n", "if these are byte addresses, give --format address"),
    ("a R\n1f W\n", "if these are page numbers, give --page-size 1"),
])
def test_a_likely_misunderstanding_gets_advice(trace, advice):
    assert advice in read(trace)[1]


def test_page_size_applies_to_addresses_alone():
    assert read("100 R\n1ff W\n200 R\n", "--page-size", 256)[0] == ["1", "1*", "2"]
    assert read("100 R\n200 W\n", "--page-size", 256, "--base", 16)[0] == ["1", "2*"]
    pages, said = read("100\n200\n", "--page-size", 4096)
    assert pages == ["100", "200"] and "--page-size does not apply" in said


@pytest.mark.parametrize("trace, name, pages", [
    ("0 4096\n1 8192\n2 100\n" * 3, "dinero", "4 8* 0 " * 3),
    ("1024 R\n20001 W\n", "decimal", "1024 20001*"),
    ("R 1024\nW 20001\n", "rw-first", "1 20*"),
    ("1 7\n2 0\n3 1\n4 2\n5 0\n", "decimal", "1 7 2 0 3 1 4 2 5 0"),
    ("5\n7\n1,234\n", "decimal", "5 7 1 234"),
    ("5\n7\n1\u202f234\n", "decimal", "5 7 1 234"),
    ("5\n7\n1 024\n", "decimal", "5 7 1 24"),
    ("5,024\n5,025\n", "decimal", "5 24 5 25"),
])
def test_an_ambiguous_trace_needs_a_format(trace, name, pages):
    message = refuse(trace)
    assert "ambiguous" in message and f"--format {name}" in message
    assert read(trace, "--format", name)[0] == pages.split()


@pytest.mark.parametrize("line", [
    "x", "12x", "-1", "1.5", "1e+3", "NaN", "#N/A", "7,#REF!", "R", "1\x002", "\uff11", "page",
    "18446744073709551616",
])
def test_a_bad_page_is_refused_by_line(line):
    assert "line 4: " in refuse(f"5\r\n\r\n6\r\n{line}\r\n7\r\n8\r\n9\r\n")


@pytest.mark.parametrize("line", ["12x", "-1", "1.5", "#N/A", "xyz R", "bad"])
def test_a_bad_first_line_is_no_heading(line):
    assert "line 1: " in refuse(f"{line}\n5\n6\n7\n8\n")


@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize("damage", [
    lambda line: line + " junk",
    lambda line: line.split()[0],
    lambda line: line.replace("41ffff", "41fgff"),
    lambda line: line.replace("41ffff", "1" * 17),
])
def test_a_bad_record_is_refused_by_line(name, damage):
    lines = spelled(name).splitlines()
    lines[2] = damage(lines[2])
    assert "line 3: " in refuse("\n".join(lines))


def test_line_numbers_hold_across_blocks():
    """The CR of some CR LF is the last byte of a block for one of these offsets."""
    for offset in range(3):
        assert "line 800001: " in refuse(" " * offset + "1\r\n" * 800_000 + "oops\r\n")


def test_hexadecimal_that_starts_late_is_refused_with_advice():
    message = refuse("10\n" * 500_000 + "1f\n")
    assert "line 500001: " in message and "--format hex" in message


@pytest.mark.parametrize("trace", ["", "\n\n", "# nothing\n", "page\n", "[]", "\ufeff",
                                   "# faultline-trace 1\n", gzip.compress(b"", mtime=0)])
def test_an_empty_trace_is_refused(trace):
    assert "empty" in refuse(trace)


def test_what_is_not_text_is_refused(tmp_path):
    assert "not text" in refuse(b"PK\x03\x04\x14\x00\x00\x00\x08\x00" + bytes(range(256)))
    assert "UTF-16" in refuse("1\n2\n".encode("utf-16")[:-1])
    assert "No such file" in refusal(sim("run", tmp_path / "absent"))
    assert "Is a directory" in refusal(sim("run", tmp_path))


@pytest.mark.parametrize("name", COMPRESSORS)
def test_compression(name):
    whole = COMPRESSORS[name](spelled("pin").encode())
    assert read(whole)[0] == PAGES
    assert read(whole + whole)[0] == PAGES * 2
    assert "truncated" in refuse(whole[:-5])
    assert name in refuse(whole[:30] + bytes([whole[30] ^ 0x55]) + whole[31:])
    assert name in refuse(whole + b"7\n8\n9\n10\n11\n12\n13\n")


def test_a_recorded_trace_keeps_address_spaces_apart():
    recorded = "# faultline-trace 1\n# loop 2 1\n108048000 R\n208048000 W\n108048000 W\n"
    assert read(recorded)[0] == ["108048", "208048*", "108048*"]
    assert read("# faultline-trace 1\n100 R\n")[0] == ["0"]


@pytest.mark.parametrize("before", ["", "# faultline-trace 1\n1000 R\n"])
def test_a_later_version_of_a_recorded_trace_is_refused(before):
    message = refuse(before + "# faultline-trace 3\n1000 R\n")
    assert "version '3'" in message and "up to version 2" in message


def test_packing_keeps_order_neighbours_and_writes(tmp_path):
    trace, packed = "page,op\n900,R\n5,W\n6,R\n8,R\n900,W\n", tmp_path / "packed"
    summary = json.loads(sim("pack", "-", "-o", packed, trace=trace).stdout)
    data = packed.read_bytes()

    assert summary == {"references": 5, "pages": 4, "span": 6, "written_pages": 2,
                       "default_frames": [1, 2, 3, 4], "processes": []}
    assert struct.unpack("<4s7I", data) == (b"FLPK", 6, 5, 5 << 1, 0 << 1 | 1, 1 << 1, 3 << 1,
                                            5 << 1 | 1)
    assert results(data, "--policy", "all") == results(trace, "--policy", "all")
    assert "truncated" in refuse(data[:-1])
    assert "goes on" in refuse(data + b"\0")
    assert "damaged" in refuse(data[:-1] + b"\x7f")


def test_pages_that_differ_only_in_high_bits_or_repeat_their_low_ones():
    pages = [i << 44 for i in range(1, 100_000)] + [i << 32 | i for i in range(1, 300_000)]
    row, = results("\n".join(map(str, pages)), "--policy", "lru", "--frames", 2, program=SIMULATOR)
    assert row["pages"] == row["counters"]["faults"] == len(pages)


def test_a_line_may_be_as_long_as_the_limit_and_no_longer():
    line = "1 2 " * (4 << 20)
    row, = results(line + "\n", "--policy", "lru", "--frames", 2, program=SIMULATOR)
    assert row["references"] == 8 << 20
    assert "line 2: longer than the limit of 16 MiB" in refuse("1\n" + line + "1\n")


@pytest.mark.parametrize("source, limit", [
    ("cat /dev/zero", "line 1: longer than the limit"),
    pytest.param("seq 1 inf", "line 16777217: more than the limit of 16,777,216 distinct pages",
                 marks=pytest.mark.full),
    pytest.param("yes 1", "line 500000001: more than the limit of 500,000,000 references",
                 marks=pytest.mark.full),
    pytest.param("yes ''", "1,000,000,000 lines", marks=pytest.mark.full),
])
def test_endless_input_is_refused(source, limit):
    done = subprocess.run(f"{source} | timeout 240 {shlex.quote(str(SIMULATOR))} run -", shell=True,
                          capture_output=True, text=True)
    assert done.returncode == 2 and limit in done.stderr


@pytest.mark.full
def test_long_fuzzing():
    subprocess.run([BUILD / "unit" / "test_trace_fuzz"], check=True, timeout=600,
                   env=os.environ | {"FUZZ_SEED": "2", "FUZZ_ROUNDS": "4000"})


@pytest.mark.parametrize("path, name, references", [
    ("lirs/cs.trace.gz", "decimal", 6781),
    ("course/trace1", "address-rw", 12),
    ("formats/textbook-20.txt", "decimal", 20),
    ("formats/cc1.din", "dinero", 9141),
    ("formats/pinatrace.out", "pin", 40508),
    ("formats/lackey-true.txt.gz", "lackey", 145003),
    ("formats/tr-simpleloop.ref", "lackey", 10232),
    ("formats/ucsd-swim.trace.gz", "ucsd", 303193),
])
def test_public_traces_are_detected(path, name, references):
    said = sim("run", shared(f"traces/{path}"), "--frames", 4, program=SIMULATOR).stderr
    assert f"format {name} " in said and f" {references} references" in said
