"""Ordinary static Linux programs, from tests/programs: what they can count on in the kernel."""

import re
import subprocess
import sys

import pytest

from case_programs import THREAD_PROGRAMS, check_cases, on_this_linux, run
from kernel_runs import PROGRAMS, kernel_policies, results
from paths import FAULTLINE

AS_ON_LINUX = ["memory", "processes", "signals", "files", "library", "crashes"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files that files.c reads."""
    folder = tmp_path_factory.mktemp("root")
    (folder / "data" / "many").mkdir(parents=True)
    (folder / "data" / "digits").write_text("0123456789")
    for number in range(300):
        (folder / "data" / "many" / str(number)).touch()
    return folder


def file_options(folder):
    return [f"--file={path}:{path.relative_to(folder)}"
            for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("program", AS_ON_LINUX)
def test_the_cases_hold_on_linux(program, folder):
    check_cases(program, subprocess.run(
        ["prlimit", "--core=0", "qemu-i386", PROGRAMS / program], cwd=folder, capture_output=True,
        timeout=300))


@pytest.mark.parametrize("program", THREAD_PROGRAMS)
def test_the_cases_on_threads_hold_on_linux(program):
    check_cases(program, on_this_linux(program))


@pytest.mark.parametrize("program", [*AS_ON_LINUX, "exec", "pointers"])
def test_the_cases_hold_in_the_kernel(program, folder):
    check_cases(program, run(program, "--frames", 40, "--quantum", 20, *file_options(folder),
                             stdin=b"x"))


@pytest.mark.full
@pytest.mark.parametrize("options", ["--scope=global", "--scope=partitioned"])
@pytest.mark.parametrize("program", [*AS_ON_LINUX, "exec", "pointers"])
def test_they_hold_in_8_frames(program, options, folder):
    check_cases(program, run(program, "--frames", 8, options, *file_options(folder), stdin=b"x"))


@pytest.mark.parametrize("program, case", [
    ("crashes", "odd_cpu_states"), ("signals", "a_handler_leaves_the_registers_as_they_were")])
def test_a_case_that_qemu_i386_cannot_judge(program, case):
    done = run(program, arguments=[case])
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("case, status, reason", [
    ("null_pointer", 139, "bad write to 0x00000000"), ("recursion", 139, "stack has overflowed"),
    ("division", 136, "division by zero")])
def test_a_crash_is_explained(case, status, reason):
    done = run("crashes", arguments=[case])
    assert done.returncode == status
    assert re.search(f"killed crashes .*{reason}", done.stderr)


def test_an_unknown_call_is_logged_on_request_only():
    logged = run("library", "--log-calls", "unknown", arguments=["unknown_call"]).stderr
    assert "system call 999, unknown(0xabc" in logged
    assert "system call" not in run("library", arguments=["unknown_call"]).stderr


def test_a_deadlock_is_named_at_once():
    with subprocess.Popen([sys.executable, FAULTLINE, "run", "--timeout", "120", "--",
                           PROGRAMS / "processes", "deadlock"], stdin=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as command:
        is_named = any("none can be woken" in line for line in command.stderr)
        command.terminate()
    assert is_named


def test_several_processes_get_the_same_counts_every_time():
    first, second = (results("run", "--frames", 60, "--quantum", 30, "--boot", boot, "--",
                             PROGRAMS / "stress", 1, 60, 6, 1) for boot in ("direct", "grub"))
    assert first["processes"] == second["processes"]
    for name, total in first["counters"].items():
        shares = [process["counters"].get(name) for process in first["processes"]]
        assert None in shares or sum(shares) == total
    assert all(process["counters"]["faults"] > 0 for process in first["processes"])


def test_the_quantum_sets_how_processes_take_turns():
    short, long = (results("run", "--frames", 60, "--policy", "lru", "--quantum", quantum, "--",
                           PROGRAMS / "progress", 6)["counters"]["faults"]
                   for quantum in (10, 1_000_000))
    assert short > 2 * long


@pytest.mark.parametrize("policy", [
    policy if policy in ("mru", "lfu", "lru") else pytest.param(policy, marks=pytest.mark.full)
    for policy in kernel_policies()])
@pytest.mark.parametrize("processes", [1, 4])
def test_an_instruction_gets_its_six_pages(policy, processes):
    done = run("progress", "--policy", policy, "--frames", 8, "--quantum", 10,
               arguments=[processes])
    assert done.returncode == 0, done.stderr
