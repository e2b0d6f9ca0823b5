"""convert, the text and the binary traces that it writes, and libCacheSim's oracleGeneral."""

import bz2
import gzip
import lzma
import random
import struct
import subprocess
from itertools import accumulate

import pytest
from kernel_runs import faultline
from simulator import converted, read, refuse, results, sim

TRACES = ["7 0w 1 tick tick 7", "tick A Bw A", "(1,0) (P2,0,W) (1,5)", "7f 80 ffffffffffffffff",
          'pid,page\n"my shell",7\n"a,b",8\n', "page,op\nR,W\nZ,R\nQ,R\n", "1 " * 70_000 + "2w"]
OBJECTS = random.Random(1).choices([0, 1, 2, 1 << 40, 2**64 - 1, *range(500, 3000)], k=9000)


def block(tag, *words):
    data = tag + struct.pack(f"<{len(words) + 1}I", len(words), *words)
    values = struct.unpack(f"<{len(words) + 2}I", data)
    return data + struct.pack("<Q", sum(accumulate(values)))


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


def records(objects):
    """The last field, the next use, is wrong on purpose."""
    return b"".join(struct.pack("<IQIq", time, key, 100, 1) for time, key in enumerate(objects))


@pytest.mark.parametrize("name", ["out.txt", "out.gz", "out.fltrace", "out.fltrace.gz"])
@pytest.mark.parametrize("trace", TRACES, ids=lambda trace: trace[:16])
def test_a_converted_trace_has_the_same_references(trace, name):
    assert read(converted(trace, name))[0] == read(trace)[0]


def test_the_binary_form_gives_the_same_counts():
    text = "\n".join(f"{key}{'w' * (key % 3 == 0)}" for key in OBJECTS)
    options = ["--policy", "lru,seq,opt", "--frames", 300]
    assert results(converted(text, "t.fltrace"), *options) == results(text, *options)


def test_both_versions_are_as_the_manual_describes_them():
    def binary(version):
        return (b"\x89FLTRACE" + struct.pack("<2I", version, 10) + block(b"PAGE", 7, 0, 0, 5, 0, 0)
                + block(b"REFS", 0, 3, 0xffffffff, 0) + block(b"DONE", 3))

    rows = b"decimal\npage,kind\n7,R\n5,W\ntick\n7,R\n"
    text = b"# faultline-pages 2 " + rows + b"# end\n"
    for stored in (binary(1), binary(2), b"# faultline-pages 1 " + rows, text):
        assert converted(stored, "t.fltrace") == binary(2)
        assert converted(stored, "t.txt") == text


def test_a_recordings_blocks_are_as_the_manual_describes_them():
    text = "# faultline-trace 2\n100007000 W\n# from file 3\n# references 90 3\n# end 1\n"
    assert converted(text, "t.fltrace") == (
        b"\x89FLTRACE" + struct.pack("<2I", 2, 16) + block(b"SIZE", 4096)
        + block(b"PAGE", 0x100007, 0, 0) + block(b"FROM", 1, 3) + block(b"REFS", 1)
        + block(b"RECO", 2) + block(b"SPAC", 90, 0, 3) + block(b"DONE", 1))


def test_a_later_version_is_refused():
    data = converted("1 2", "t.fltrace")
    assert "version 3, but" in refuse(data[:8] + b"\3" + data[9:])
    assert "version '3', but" in refuse("# faultline-pages 3 decimal\npage,kind\n7,R\n")


def test_damage_to_a_binary_trace_is_noticed():
    data = converted("1 2 3 1", "t.fltrace")
    for place in range(12, len(data), 9):
        assert "truncated" in refuse(data[:place])
        assert "binary trace" in refuse(data[:place] + bytes([data[place] ^ 2]) + data[place + 1:])
    assert "goes on" in refuse(data + data)
    for option in ("--base=10", "--skip-lines=1", "--match=(.)"):
        assert "do not apply" in refuse(data, option)


def test_converted_text_may_be_edited_but_not_cut():
    text = converted("1 2 3", "t").decode()
    assert read(text.replace("2,R\n", "# end of the first pass\n") + "4,W\n")[0] == ["1", "3", "4*"]
    cut = text[:text.index("3,R")]
    assert "cut short" in refuse(cut) and "cut short" in refuse(cut + text)
    assert read(cut, "--skip-lines", 1)[0] == ["1", "2"]


@pytest.mark.parametrize("name", ["t", "t.fltrace"])
def test_converted_addresses_can_have_larger_pages(name):
    addresses = "".join(f"0x{page * 0x1234:x} {'RW'[page % 3 == 0]}\n" for page in OBJECTS[:300]
                        if page < 9000)
    stored = converted(addresses, name)
    for size in ("4K", "12K", "16K"):
        assert read(stored, "--page-size", size)[0] == read(addresses, "--page-size", size)[0]
    assert "multiple" in refuse(stored, "--page-size", "1K")


def test_a_failure_leaves_the_older_file_as_it_was(tmp_path):
    path = tmp_path / "out.fltrace"
    path.write_text("old")
    done = faultline("convert", "-", "-o", path, stdin=b"1\n" * 70_000 + b"?")
    assert done.returncode == 2 and "line 70001" in done.stderr
    assert "only to" in faultline("convert", path, "-o", tmp_path / "out.zst").stderr
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
    assert "No space" in faultline("convert", "-", "-o", "/dev/full", stdin=b"1 2").stderr


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd])
def test_a_part_of_an_archive_that_is_zeroed_is_missed(pack):
    part = pack(b"7\n")
    assert read(part + bytes(8) + part + bytes(4))[0] == ["7", "7"]
    for after in (b"", part):
        assert "zeros follow" in refuse(part + bytes(len(part)) + after)


def test_the_command_passes_its_options_on(tmp_path):
    (tmp_path / "in").write_text("15 250")
    done = faultline("convert", tmp_path / "in", "-o", "-", "--base", "10", "--page-size", "100")
    assert done.stdout.splitlines()[-3:-1] == [b"0,R", b"2,R"]


@pytest.mark.parametrize("name, pack", [("a.oracleGeneral.bin", bytes),
                                        ("a.oracleGeneral.zst", zstd)])
def test_oracle_general_is_known_by_its_name(name, pack, tmp_path):
    (tmp_path / name).write_bytes(pack(records(OBJECTS)))
    options = ["--policy", "lru,opt", "--frames", 300]
    assert sim("run", tmp_path / name, *options).stdout == sim(
        "run", "-", *options, trace="\n".join(map(str, OBJECTS))).stdout != ""


def test_oracle_general_in_a_pipe_needs_its_format():
    data = records(OBJECTS * 8)
    assert "--format oracleGeneral" in refuse(data[:2400])
    assert read(data, "--format", "oracleGeneral")[0] == list(map(str, OBJECTS * 8))
    assert "truncated" in refuse(data[:-1], "--format", "oracleGeneral")


def test_zstd():
    whole = zstd(b"7\n0\n")
    assert read(whole + whole)[0] == ["7", "0", "7", "0"]
    assert "truncated" in refuse(whole[:-2])
    assert "zstd" in refuse(whole[:-1] + bytes([whole[-1] ^ 1]))
