"""convert, the text and the binary traces that it writes, and libCacheSim's oracleGeneral."""

import random
import struct
import subprocess
from itertools import accumulate

import pytest
from kernel_runs import faultline
from simulator import read, refusal, refuse, results, sim

TRACES = ["7 0w 1 tick tick 7", "tick A Bw A", "(1,0) (P2,0,W) (1,5)", "7f 80 ffffffffffffffff",
          'pid,page\n"my shell",7\n"a,b",8\n', "page,op\nR,W\nZ,R\nQ,R\n", "1 " * 70_000 + "2w"]
OBJECTS = random.Random(1).choices([0, 1, 2, 1 << 40, 2**64 - 1, *range(500, 3000)], k=9000)


def convert(trace, path):
    done = sim("convert", "-", "-o", path, trace=trace)
    assert done.returncode == 0, done.stderr
    return path.read_bytes()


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
def test_a_converted_trace_has_the_same_references(trace, name, tmp_path):
    assert read(convert(trace, tmp_path / name))[0] == read(trace)[0]


def test_the_binary_form_gives_the_same_counts(tmp_path):
    text = "\n".join(f"{key}{'w' * (key % 3 == 0)}" for key in OBJECTS)
    options = ["--policy", "lru,seq,opt", "--frames", 300]
    assert results(convert(text, tmp_path / "t.fltrace"), *options) == results(text, *options)


def test_version_1_is_as_the_manual_describes_it(tmp_path):
    stored = (b"\x89FLTRACE" + struct.pack("<2I", 1, 10) + block(b"PAGE", 7, 0, 0, 5, 0, 0)
              + block(b"REFS", 0, 3, 0xffffffff, 0) + block(b"DONE", 3))
    text = b"# faultline-pages 1 decimal\npage,kind\n7,R\n5,W\ntick\n7,R\n"
    assert convert(text, tmp_path / "t.fltrace") == stored
    assert convert(stored, tmp_path / "t.txt") == text


def test_a_later_version_is_refused(tmp_path):
    data = convert("1 2", tmp_path / "t.fltrace")
    assert "version 2, but" in refuse(data[:8] + b"\2" + data[9:])
    assert "version '2', but" in refuse("# faultline-pages 2 decimal\npage,kind\n7,R\n")


def test_damage_to_a_binary_trace_is_noticed(tmp_path):
    data = convert("1 2 3 1", tmp_path / "t.fltrace")
    for place in range(12, len(data), 9):
        assert "truncated" in refuse(data[:place])
        assert "binary trace" in refuse(data[:place] + bytes([data[place] ^ 2]) + data[place + 1:])
    assert "goes on" in refuse(data + data)
    assert "do not apply" in refuse(data, "--base", 10)


def test_a_failure_leaves_the_older_file_as_it_was(tmp_path):
    path = tmp_path / "out.fltrace"
    old = convert("1 2", path)
    assert "line 70001" in refusal(sim("convert", "-", "-o", path, trace="1\n" * 70_000 + "?"))
    assert "will not write over" in refusal(sim("convert", path, "-o", path))
    assert "only to" in refusal(sim("convert", path, "-o", tmp_path / "out.zst"))
    assert path.read_bytes() == old and list(tmp_path.iterdir()) == [path]
    assert "No space" in sim("convert", path, "-o", "/dev/full").stderr


def test_the_command_passes_its_options_on(tmp_path):
    (tmp_path / "in").write_text("15 250")
    done = faultline("convert", tmp_path / "in", "-o", "-", "--base", "10", "--page-size", "100")
    assert done.stdout.split()[-2:] == [b"0,R", b"2,R"]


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
