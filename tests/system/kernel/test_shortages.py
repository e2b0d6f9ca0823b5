"""Running out of swap, page tables, processes and the rest. The kernel's audit finds any leak."""

import re
import tarfile

import pytest

from case_programs import check_cases, run
from console import Console
from kernel_runs import DONE, PROGRAMS

SMALL_MACHINE = ["--mem", 16, "--swap", 500, "--frames", 32]
SCOPES = ["global", pytest.param("partitioned", marks=pytest.mark.full)]


@pytest.mark.parametrize("scope", SCOPES)
def test_what_runs_out_is_given_back(scope):
    done = run("exhaust", *SMALL_MACHINE, "--scope", scope)
    check_cases("exhaust", done)
    assert re.search("killed exhaust .*out of memory.*swap is full", done.stderr)
    assert re.search("killed exhaust .*out of memory.*no frame is left", done.stderr)


def test_a_program_can_fill_frames_and_swap_together():
    done = run("exhaust", "--frames", 1000, "--swap", 500, arguments=["frames_and_swap_together"])
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("scope", SCOPES)
@pytest.mark.parametrize("program", ["fail_alloc", "fail_alloc_threads"])
def test_each_allocation_can_fail(program, scope):
    check_cases(program, run(program, "--frames", 48, "--scope", scope))


def test_the_shell_outlives_every_shortage(tmp_path):
    with tarfile.open(tmp_path / "more.tar", "w", format=tarfile.GNU_FORMAT) as archive:
        for name in ("exhaust", "crashes"):
            archive.add(PROGRAMS / name, f"bin/{name}")
    with Console(tmp_path, "frames=64 swap=500", f"initrd.tar,{tmp_path}/more.tar") as shell:
        shell.read_until()
        assert "ok swap\n" in shell.run("exhaust swap")
        assert "exit status 139" in shell.run("crashes null_pointer")
        shell.send("exhaust fork_bomb\r")
        shell.read_until("full\n")
        shell.send("\x03")
        shell.read_until()
        assert shell.run("echo alive").endswith("alive\n")
        assert re.findall(r"^ +(\d+) ", shell.run("ps"), re.M) == ["2"]
        shell.send("exit\r")
        assert shell.wait_for_power_off() == DONE
