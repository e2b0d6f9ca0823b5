"""Waiting for files: eventfd and epoll, and pipes."""

import pytest

from case_programs import check_cases, run

CASE_PROGRAMS = ["epoll"]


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
