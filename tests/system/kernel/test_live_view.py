"""The live view, as a screen dump shows it."""

import re
import time
from collections import Counter

import pytest

from console import Console

BLACK, GREY = "000000", "a8a8a8"
GRID = slice(4, 18)


def freeze_when(console, pattern):
    """Stops the machine in the pause after a fault, when the screen is whole."""
    deadline, before = time.monotonic() + 120, None
    while time.monotonic() < deadline:
        console.ask("stop")
        text = "\n".join(console.screen_text())
        if re.search(pattern, text) and text == before:
            return text.splitlines()
        before = text
        console.ask("cont")
        time.sleep(0.002)
    raise AssertionError(f"the screen never showed {pattern}:\n{before}")


def cell_colours(console, frames):
    """Up to 140 frames are drawn 20 to a row, 4 characters wide and 2 high."""
    grid = console.screen_colours()[GRID]
    return Counter(grid[i // 20 * 2][i % 20 * 4] for i in range(frames))


def test_it_shows_hits_evictions_swap_and_state(tmp_path):
    with Console(tmp_path, "live=60 frames=40 swap=500 -- hotloop 60 1000 3") as console:
        lines = freeze_when(console, r"sequential.operation")
        colours = cell_colours(console, 41)
    assert "lru-war, 40 of 40 frames in use" in lines[0]
    faults, evictions, swapped = map(int, re.search(r"faults (\d+) +evictions (\d+).* (\d+)/500",
                                                    lines[1]).groups())
    assert evictions == faults - 40 and swapped > 0
    assert re.search(r"W \d+", lines[2])

    marks = Counter("".join(lines[GRID]))
    assert marks["+"] >= 3 and marks["X"] >= 1
    assert marks["+"] + marks["X"] + marks["a"] == 40
    assert colours.pop(GREY) == marks["X"] and colours.pop(BLACK) == 1
    assert list(colours.values()) == [40 - marks["X"]]


def test_the_shell_switches_it_and_processes_differ_in_colour(tmp_path):
    with Console(tmp_path, "frames=100") as console:
        console.read_until()
        for command in ("live 500", "loop 20 4000000000 &", "skew 30 4000000000 &"):
            console.run(command)
        lines = freeze_when(console, r" 5[5-9] of 100 frames")
        colours = cell_colours(console, 100)
        assert "loop" in lines[3] and "skew" in lines[3]
        assert colours.pop(BLACK) >= 41
        assert len(set(colours) - {GREY}) == 2

        console.ask("cont")
        console.run("live off")
        assert "Faultline live" not in "".join(console.screen_text())


def test_it_shows_pages_that_wait_and_their_first_use(tmp_path):
    line = "live=60 frames=40 policy=lru read-ahead=fixed:pages=4 -- loop 60 1000"
    with Console(tmp_path, line) as console:
        lines = freeze_when(console, r"waiting [1-3] of")
    waiting, ahead, used, wasted = map(int, re.findall(r"\d+", lines[19]))
    marks = Counter("".join(lines[GRID]))
    assert marks["?"] == waiting == ahead - used - wasted
    assert 1 <= marks["!"] <= 2 and "cleaned" not in lines[19]


@pytest.mark.parametrize("mark, count", [("#", "wasted"), ("=", "cleaned")])
def test_it_shows_pages_that_are_wasted_or_cleaned(tmp_path, mark, count):
    line = "live=100 frames=24 policy=clock read-ahead=fixed page-out=2:8 -- skew 60 4000000000"
    with Console(tmp_path, line) as console:
        lines = freeze_when(console, rf"(?m)^[ a+*X?!#=]* {mark} [ a+*X?!#=·]*$")
    assert 0 < "".join(lines[GRID]).count(mark) <= int(re.search(rf"{count} (\d+)", lines[19])[1])


def test_the_key_to_read_ahead_comes_and_goes_with_it(tmp_path):
    with Console(tmp_path, "frames=40") as console:
        console.read_until()
        for command, is_shown in [("live 100000", False), ("set read-ahead=auto", True),
                                  ("set read-ahead=none", False)]:
            console.run(command)
            console.run("loop 60 2")
            assert ("read ahead" in "".join(console.screen_text())) == is_shown


def test_the_serial_port_is_told_where_the_view_is(tmp_path):
    with Console(tmp_path, "frames=100") as console:
        console.read_until()
        assert "make qemu-screen" in console.run("live")
        assert "qemu-screen" not in "".join(console.screen_text())
        assert console.run("frames 50") == console.run("live off") == ""
    with Console(tmp_path, "live") as console:
        assert "make qemu-screen" in console.read_until()
