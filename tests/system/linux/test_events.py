"""Waiting for files: eventfd, timerfd and epoll, pipes and pairs of sockets."""

import re
import shutil
import tarfile

import pytest

from case_programs import check_cases, run
from console import Console
from kernel_runs import DONE, PROGRAMS
from paths import BUILD

CASE_PROGRAMS = ["epoll", "timerfd", "pipes", "sockets"]


@pytest.mark.parametrize("program", CASE_PROGRAMS)
def test_the_cases_hold_in_the_kernel(program):
    check_cases(program, run(program, "--frames", 40, "--quantum", 20))


@pytest.mark.full
@pytest.mark.parametrize("program", CASE_PROGRAMS)
def test_they_hold_in_8_frames(program):
    check_cases(program, run(program, "--frames", 8))


def test_nesting_is_bounded():
    done = run("epoll", arguments=["nesting_is_bounded"])
    assert done.returncode == 0, done.stderr


def test_each_piece_of_standard_input_is_an_edge():
    data = bytes(range(256)) * 200
    done = run("epoll", arguments=["copy_input"], stdin=data)
    assert (done.returncode, done.stdout) == (0, data), done.stderr


def test_the_terminal_is_ready_when_a_line_is_finished(tmp_path):
    initrd = shutil.copy(BUILD / "initrd.tar", tmp_path)
    with tarfile.open(initrd, "a", format=tarfile.USTAR_FORMAT) as archive:
        archive.add(PROGRAMS / "epoll", "bin/epoll")
    with Console(tmp_path, "frames=64", initrd) as console:
        console.read_until()
        for keys, answer in [("epoll wait_for_a_line\r", "type\n"), ("ab", "ab"), ("\r", "got it")]:
            console.send(keys)
            console.read_until(answer)
        console.read_until()
        console.send("exit\r")
        assert console.wait_for_power_off() == DONE


def test_a_missing_command_of_fcntl_is_named():
    done = run("pipes", arguments=["missing_commands"])
    assert done.returncode == 0, done.stderr
    assert re.findall("asked for (.*), which", done.stderr) == [
        "fcntl's F_SETSIG", "fcntl's F_SETLEASE or F_NOTIFY"]


@pytest.mark.parametrize("case", ["the_hosts_streams_have_a_size", "each_allocation_may_fail"])
def test_a_case_that_linux_cannot_judge(case):
    done = run("pipes", arguments=[case])
    assert done.returncode == 0, done.stderr
