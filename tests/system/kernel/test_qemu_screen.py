"""make qemu-screen, typed at through a terminal."""

import os
import pty
import re
import select
import subprocess
import termios
import time

import pytest

from paths import ROOT

PATIENCE = 60
CTRL_A, LEFT = "\x01", "\033OD"


class Terminal:
    def __init__(self):
        self.ours, self.theirs = pty.openpty()
        self.modes = termios.tcgetattr(self.theirs)
        self.make = subprocess.Popen(
            ["timeout", str(2 * PATIENCE), "make", "-s", "qemu-screen"], cwd=ROOT,
            stdin=self.theirs, stdout=self.theirs, stderr=self.theirs,
            env={**os.environ, "TERM": "xterm", "LINES": "30", "COLUMNS": "80"})
        self.shown = b""

    def wait_until(self, is_done):
        deadline = time.monotonic() + PATIENCE
        while not is_done():
            assert time.monotonic() < deadline, self.shown[-2000:]
            if select.select([self.ours], [], [], 0.05)[0]:
                self.shown += os.read(self.ours, 4096)

    def type_at(self, pattern, keys):
        self.wait_until(lambda: re.search(pattern.encode(), self.shown))
        os.write(self.ours, keys.encode())

    def assert_ends_well(self):
        self.wait_until(lambda: self.make.poll() is not None)
        assert self.make.returncode == 0
        assert termios.tcgetattr(self.theirs) == self.modes


@pytest.fixture
def terminal():
    opened = Terminal()
    yield opened
    opened.make.terminate()  # timeout passes that on to all that make has started
    opened.make.wait()
    os.close(opened.ours)
    os.close(opened.theirs)


def test_ctrl_a_x_leaves_even_before_the_kernel_runs(terminal):
    terminal.type_at("GRUB", CTRL_A + "x")
    terminal.assert_ends_well()


@pytest.mark.full
@pytest.mark.parametrize("way_out", [CTRL_A + "X", "exit\r"], ids=["Ctrl-A X", "exit"])
def test_the_other_keys_reach_the_shell(terminal, way_out):
    terminal.type_at("faultline>", f"ep{LEFT}l{CTRL_A}{CTRL_A}h\r")
    terminal.type_at("Join", way_out)
    terminal.assert_ends_well()
