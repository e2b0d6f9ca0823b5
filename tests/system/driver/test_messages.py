"""A message names the cause of what went wrong, and a command says what a user would miss."""

import os
import re
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from driver.cli import arguments, paths
from driver.guest import workload
from host_processes import running_in, wait_until
from kernel_runs import ENDLESS, faultline, results, started
from paths import BUILD, ROOT


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


def test_no_room_for_temporary_files_is_called_that(tmp_path):
    done = faultline("run", "--", "echo", env={**os.environ, "TMPDIR": str(tmp_path)},
                     **limited(resource.RLIMIT_FSIZE, 100))
    assert done.returncode == 2 and f"in {tmp_path}" in done.stderr and "TMPDIR" in done.stderr


@pytest.mark.parametrize("number, cause", [(signal.SIGTERM, "signal 15 (Terminated)"),
                                           (signal.SIGKILL, "killed, perhaps")])
def test_an_emulator_that_is_ended_is_no_triple_fault(number, cause, tmp_path):
    with started("run", "--timeout", 120, "--log-calls", "all", *ENDLESS,
                 env={**os.environ, "TMPDIR": str(tmp_path)}) as command:
        command.stderr.readline()  # the kernel is running
        emulator, = running_in(tmp_path)
        os.kill(emulator, number)
        assert cause in command.communicate()[1].decode() and command.returncode == 125


def test_too_little_memory_suggests_mem_which_then_works():
    small = limited(resource.RLIMIT_AS, 900 << 20)
    done = faultline("run", "--", "echo", **small)
    assert done.returncode == 125 and "--mem 128" in done.stderr
    faultline("run", "--mem", 128, "--", "echo", check=True, **small)


@pytest.mark.parametrize("words", [["sim"], ["explain"], ["replay"], ["convert", "-o", "out"]],
                         ids=lambda words: words[0])
def test_the_simulator_dies_with_the_command(words, tmp_path):
    with started(*words, "-", stdin=subprocess.PIPE, cwd=tmp_path,
                 env={**os.environ, "TMPDIR": str(tmp_path)}) as command:
        wait_until(lambda: "faultline-sim\n" in running_in(tmp_path).values()
                   and command.stdin.write(b"1\n" * 200_000))  # it is the one that reads
        command.kill()
        wait_until(lambda: not running_in(tmp_path))


@pytest.mark.full
def test_a_stale_kernel_is_called_stale(tmp_path):
    copy = tmp_path / "copy"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))

    def stale_after(source):
        subprocess.run(["make", "-s", "-j2", "OPTIMISE=-O0"], cwd=copy, check=True,
                       stdout=subprocess.DEVNULL)
        (copy / source).touch()
        done = faultline("run", "--", "echo", command=copy / "tools/faultline", check=True)
        return set(re.findall(r"build/(\S+) is stale", done.stderr))

    assert stale_after("mm/fault/fault.c") == {"kernel.elf"}
    assert stale_after("mm/policy/lru.c") == {"kernel.elf", "faultline-sim"}
    assert stale_after("user/mix.c") == {"initrd.tar"}
    assert stale_after("kernel/bare/layer.c") == set()  # only the core has it


@pytest.mark.parametrize("words, microseconds", [("1ms", 1000), ("1 ms", 1000), ("0.05ms", 50),
                                                 ("50", 50), ("50us", 50), ("2s", 2_000_000)])
def test_a_time_may_have_a_unit(words, microseconds):
    options = arguments.parse(["run", "--disk-latency", *words.split(), "--quantum", *words.split(),
                               "--", "echo"])
    assert options.disk_latency == options.quantum == microseconds


@pytest.mark.parametrize("time", ["1.5", "10ns", "1h", "11s", "ms"])
def test_a_time_that_cannot_be_kept_is_refused(time):
    done = faultline("run", "--disk-latency", time, "--", "echo")
    assert done.returncode == 2 and "whole number of microseconds" in done.stderr


def test_run_prints_the_time_and_says_when_nothing_was_evicted():
    words = ["--disk-latency", "1ms", "--", "loop", 40, 2]
    result, said = results("run", *words), faultline("run", *words).stderr
    assert re.search(rf"elapsed_us +{result['elapsed_us']}\n +busy_us", said)
    assert f"fitted in {result['peak_frames']} frames" in said and "try --frames 21" in said
    assert "fitted" not in faultline("run", "--frames", 21, *words).stderr


@pytest.mark.full
def test_a_jobs_output_stays_out_of_sight_and_out_of_the_trace(tmp_path):
    words = ["--job", "hypercube"]
    assert faultline("run", *words, check=True).stdout != b""
    assert faultline("record", "-o", tmp_path / "t.fltrace", *words, check=True).stdout == b""
    done = faultline("record", "-o", "/dev/stdout", "--", "echo", "hello", check=True)
    assert "hello" in done.stderr and results("sim", "-", stdin=done.stdout)


def test_a_second_program_for_compare_gets_a_hint():
    done = faultline("compare", "--policy", "lru", "--", "echo", "--", "wc", check=True)
    assert "compare runs one program" in done.stderr and "wc go to echo" in done.stderr


@pytest.mark.parametrize("words, references", [
    ("9EF 111 0FF --base 16 --page-size 256", 3), ("FFF ABC --base 16 --page-size 256", 2),
    ("77f46 77f47 9ef", 3), ("BEEF --format hex", 1)])
def test_hexadecimal_references_may_be_typed(words, references):
    assert results("sim", *words.split())[0]["references"] == references
    faultline("explain", *words.split(), check=True)


def test_ten_times_the_files_take_at_most_fifteen_times_the_work(tmp_path):
    def steps_for(count):
        """Python's own steps, and its calls of C."""
        steps = 0

        def count_step(frame, event, argument):
            nonlocal steps
            steps += 1
            return count_step

        words = [word for i in range(count) for word in ("--file", f"{BUILD}/bin/echo:/file-{i}")]
        sys.settrace(count_step)
        sys.setprofile(count_step)
        try:
            options = arguments.parse(["run", *words, "--json", str(tmp_path / "j"), "--", "ls"])
            paths.check(options)
            workload.prepare(options, options.program, tmp_path / "job.tar")
        finally:
            sys.setprofile(None)
            sys.settrace(None)
        return steps

    steps_for(1)  # which also imports
    assert steps_for(2000) <= 15 * steps_for(200)
