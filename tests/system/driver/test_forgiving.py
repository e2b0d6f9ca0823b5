"""A command line that is taken as it was meant, or that gets the likely spelling."""

import shlex

import pytest

from driver.cli.arguments import parse
from driver.failure import Failure
from kernel_runs import faultline


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "trace").write_text("1 2 3")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line, references", [
    ("1 2 3 4 1", "1 2 3 4 1"), ("'1 2 3 4 1'", "1 2 3 4 1"), ("1,2,3", "1,2,3"),
    ("1-2-3", "1-2-3"),
    ("--frames 3 1, 2, 4 -1", "1, 2, 4 -1"), ("A B tick 3w", "A B tick 3w"), ("1 - 2", "1 - 2"),
    ("'(1,0) (2,0)'", "(1,0) (2,0)"), ("'String: 7, 0 and 1.'", "String: 7, 0 and 1."),
    ("--policy aging tick 1 2", "tick 1 2"),
])
def test_references_can_be_typed(line, references):
    options = parse(["explain", *shlex.split(line)])
    assert options.is_typed and options.trace == references


@pytest.mark.parametrize("name", ["-", "trace", "missing", "my trace", "trace 1", "run-1-2", "t1",
                                  "1,2.csv", "a/1 2"])
def test_a_name_is_not_taken_for_references(name):
    assert not parse(["sim", name]).is_typed


@pytest.mark.parametrize("line", ["--policy lru, clock trace", "--policy=lru , clock trace",
                                  "trace --policy lru ,clock"])
def test_a_list_may_have_spaces(line):
    options = parse(["sim", *line.split(), "--frames", "3,", "4", "--columns", "-,", "page"])
    assert (options.policy, options.frames, options.columns) == ("lru,clock", [3, 4], "-,page")
    assert options.trace == "trace"


def test_a_time_may_stand_apart_from_its_unit():
    options = parse("sim 1 2 --fault-time 8 ms".split())
    assert (options.trace, options.fault_time) == ("1 2", "8ms")


@pytest.mark.parametrize("line, hint", [
    ("compare --frames 256-1280", "256:1280:128"), ("sim trace --frames 1..7", "1:7:1"),
    ("sim trace --frames 1,024", "mean 1024"), ("sim trace --frame 3", "mean --frames"),
    ("sim trace -policy lru", "mean --policy"), ("sim 1 2 3 \u2013frames 2", "mean --frames"),
    ("sim 1 2 3 frames=2", "mean --frames 2"), ("sim --policy lru clock 1 2 3", "lru,clock"),
    ("simulate trace", "mean sim"), ("replay trace --warmup 1", "for sim, explain"),
    ("sim -- trace --frames 3", "before the --"), ("run -- --frames 9 loop", "before the --"),
    ("sim 1 2 3 --preload 5 4", "commas"), ("sim --preload 5 4 '1 2 3'", "commas"),
    ("sim --preload 5 4 1 -", "one trace"), ("sim trace --policy second chance", "second-chance"),
    ("run ls -l", "after --"), ("sim trace 1 2", "one trace"),
])
def test_a_near_miss_gets_the_likely_spelling(line, hint):
    with pytest.raises(Failure, match=hint):
        parse(shlex.split(line))


def test_an_option_after_the_program_stays_the_programs(capsys):
    assert parse("run -- loop 9 --frames 8".split()).program == ["loop", "9", "--frames", "8"]
    assert "put it before the --" in capsys.readouterr().err
    parse("run --root . -- sort --output x".split())
    assert capsys.readouterr().err == ""


def test_policies_go_by_their_names_in_books():
    done = faultline("explain", 1, 2, 3, 1, "--frames", 2,
                     "--policy", "FIFO,", "second-chance,optimal")
    assert [table.split(",")[0] for table in done.stdout.decode().split("\n\n")] == [
        "fifo", "clock", "opt"]
    assert "Did you mean clock?" in faultline("sim", "trace", "--policy", "clokc").stderr
    assert "future" in faultline("replay", "trace", "--policy", "lru,Optimal").stderr
