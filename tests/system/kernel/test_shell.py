"""The shell, on the serial port and on the keyboard and screen."""

import re

import pytest

from console import Console
from kernel_runs import DONE

LEFT, UP, HOME, DELETE = "\033[D", "\033[A", "\033[H", "\033[3~"
COUNTERS = r"\[faults (\d+), evictions (\d+), writebacks (\d+)\]\n"


@pytest.fixture
def shell(tmp_path):
    with Console(tmp_path, "frames=64 swap=2000") as console:
        console.read_until()
        yield console
        console.send("exit\r")
        assert console.wait_for_power_off() == DONE  # so the audit found no leak


def faults(shell):
    return int(re.search(r"faults +(\d+)", shell.run("counters"))[1])


def test_the_image_boots_to_a_shell_on_keyboard_and_screen(tmp_path):
    with Console(tmp_path) as console:
        console.read_until()
        console.press(*"echo ac", "left", "shift-b", "end", *" x\bd | cat\n")
        console.read_until()
        assert "aBc d" in console.screen_text()
        console.press(*"cat\nhi\n")
        console.read_until("hi\nhi\n")
        console.press("\x03")
        assert "^C" in console.read_until()


def test_help_names_every_command(shell):
    text = shell.run("help")
    assert all(f"  {name} " in text
               for name in ("ps", "counters", "map", "policy", "frames", "live"))


def test_line_editing_and_history(shell):
    assert shell.run(f"xcho ac{LEFT}b{HOME}{DELETE}e") == "abc\n"
    assert shell.run(f"{UP}\x7fd") == "abd\n"
    assert shell.run(f"junk\x15{UP}{UP}") == "abc\n"
    shell.send("never run\x03")
    shell.read_until()
    assert shell.run("echo " + "x" * 600).strip("x") == "\n"


def test_quotes_pipes_and_sequences(shell):
    assert shell.run("echo 'a | b' \"c;\" d\\&|cat|wc; echo next") == "1 5 12\nnext\n"
    assert shell.run("counters | wc").split()[0] == str(shell.run("counters").count("\n"))


@pytest.mark.parametrize("line, complaint", [
    ("nosuch", "no such command"), ("echo 'open", "quote"), ("echo |", "missing"),
    ("| wc", "missing"), ("policy best", "lru-war"), ("frames 3", "8 or more"),
    ("frames 999999", "at most"), ("map 99", "no such process"), ("kill me", "ps lists"),
    ("set swap=1", "quantum"), ("ps all", "usage"), ("scan 9000", "swap is full"),
    ("/bin", "not a usable executable"),
])
def test_a_mistake_is_named_and_the_shell_goes_on(shell, line, complaint):
    assert complaint in shell.run(line)
    assert shell.run("echo alive") == "alive\n"


def test_ctrl_c_ends_the_foreground_job_alone(shell):
    background = shell.run("loop 20 4000000000 &").strip("[]\n")
    shell.send("loop 100 4000000000 | cat\r")
    shell.read_until("\n")
    shell.send("\x03")
    shell.read_until()
    assert re.findall(r"^ +(\d+) ", shell.run("ps"), re.M) == ["2", background]
    assert "exit status 137" in shell.run(f"kill {background}") + shell.run("echo")


def test_the_page_map_shows_frames_and_swap(shell):
    pid = shell.run("loop 100 4000000000 &").strip("[]\n")
    shell.run("loop 8 300000")
    letters = "".join(re.findall(r"^  [0-9a-f]{8} (\S+)$", shell.run(f"map {pid}"), re.M))
    assert len(letters) == 102
    assert letters.count("s") >= 36 and "D" in letters


def test_policy_and_frames_change_without_a_reboot(shell):
    def faults_in_loop(*commands):
        for command in (*commands, "reset"):
            assert shell.run(command) == ""
        shell.run("loop 96 10")
        return faults(shell)

    lru, war = faults_in_loop("policy lru"), faults_in_loop("policy lru-war")
    assert 960 <= lru < 970 and war < 0.6 * lru
    assert faults_in_loop("frames 128") < 106


def test_a_workload_prints_the_counters_of_its_own_run(shell):
    shell.run("scan 200")
    before = faults(shell)
    printed = re.fullmatch(COUNTERS, shell.run("/bin/scan 100"))
    count, evictions, writebacks = map(int, printed.groups())
    assert count == faults(shell) - before >= 100
    assert 0 < writebacks <= evictions == count - 64


def test_they_change_under_a_running_program(shell):
    shell.run("skew 300 4000000000 &")
    for command in ("frames 8", "policy lirs", "frames 200", "policy arc", "frames 20",
                    "policy mru"):
        assert shell.run(command) == ""
        assert re.fullmatch(COUNTERS, shell.run("loop 30 30"))
    assert "skew" in shell.run("ps")
