"""The core, booted alone: it counts as the whole kernel does, and refuses what it lacks."""

import re
import subprocess
import tarfile

import pytest

from kernel_runs import DONE, PANIC, PROGRAMS, QEMU, REFUSED
from paths import BUILD, ROOT

POLICIES = ["lru-war", "lru", "clock", "fifo"]
SMALL = ["scan 100", "loop 50 4", "hotloop 50 3 12", "phases 60 20 4 300", "skew 60 1500",
         "matmul 160 3", "mergesort 20000", "hypercube 7 5"]
DEFAULT = ["scan", "loop", "hotloop", "phases", "skew", "matmul", "mergesort"]


def boot(image, line, *modules):
    """Returns QEMU's exit status, and what the serial port printed."""
    done = subprocess.run(
        [*QEMU, "-m", "96", "-icount", "shift=0,sleep=off", "-serial", "stdio", "-kernel", image,
         "-initrd", ",".join(["initrd.tar", *map(str, modules)]), "-append", line],
        cwd=BUILD, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    return done.returncode, done.stdout


def in_both(line, *modules):
    """What each prints. The size of swap is given, as the default depends on the kernel's own."""
    core, whole = (boot(image, f"swap=8192 {line}", *modules)
                   for image in ("core.elf", "kernel.elf"))
    assert core == whole and core[0] == DONE
    assert int(re.search(r"evictions +(\d+)", core[1])[1]) > 0
    return core[1]


def archive_of(folder, program):
    with tarfile.open(folder / "more.tar", "w", format=tarfile.GNU_FORMAT) as archive:
        archive.add(PROGRAMS / program, f"./bin/{program}")
    return folder / "more.tar"


@pytest.mark.parametrize("workload, policy", zip(SMALL, 2 * POLICIES))
def test_a_workload_counts_the_same(workload, policy):
    assert "exit status 0" in in_both(f"policy={policy} frames=16 scope=global -- {workload}")


@pytest.mark.full
@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("workload, frames", [*((each, 8) for each in SMALL),
                                              *((each, 1024) for each in DEFAULT)])
def test_every_workload_counts_the_same_under_every_policy(workload, frames, policy):
    assert "exit status 0" in in_both(f"policy={policy} frames={frames} -- {workload}")


def test_preemptions_fall_in_the_same_places():
    """The two kernels take very different ways through a trap, which must not be charged."""
    def faults(quantum):
        printed = in_both(f"policy=lru frames=48 copies=3 quantum={quantum} -- skew 40 4000")
        return re.search(r"faults +(\d+)", printed)[1]

    assert faults(10) != faults(11)


def test_each_call_does_what_it_does_in_the_whole_kernel(tmp_path):
    printed = in_both("frames=32 -- core_calls", archive_of(tmp_path, "core_calls"))
    assert dict(re.findall(r"^([a-z-]+) (-?\d+)$", printed, re.M)) == {
        "running": "0", "collected": "1", "copies": "0", "mprotect": "0", "protected": "139",
        "munmap": "0", "unmapped": "139", "missing": "-2", "exec": "7", "brk": "8192",
        "no-child": "-10", "bad-buffer": "-14", "bad-descriptor": "-9", "too-large": "-12",
        "yield": "0", "pid": "2", "has-copied": "1"}


def test_a_full_swap_kills_the_program():
    printed = in_both("frames=16 swap=20 -- scan 100")
    assert "swap is full" in printed and "exit status 137" in printed


def test_it_passes_every_self_test_but_those_of_the_layers():
    status, printed = boot("core.elf", "selftest")
    source = "".join(path.read_text() for path in ROOT.glob("tests/kernel/*.c"))
    assert status == DONE, printed
    assert sorted(re.findall(r"^ok \d+ - (\w+)", printed, re.M)) == sorted(
        re.findall(r"^\w+_TEST\((\w+)\)", source, re.M))


@pytest.mark.parametrize("line, status, message", [
    ("policy=arc -- loop", REFUSED, "choose from clock, fifo, lru, lru-war"),
    ("scope=partitioned -- loop", REFUSED, "unknown scope 'partitioned'; choose from global"),
    ("disk-latency=10 -- loop", REFUSED, "unknown option 'disk-latency'"),
    ("frames=64", REFUSED, "the core has no shell"),
    ("-- nosuch", REFUSED, "no program 'nosuch' in the initrd"),
    ("frames=4 -- loop", REFUSED, "frames=4 is too few"),
    ("-- ls", DONE, "the core has no system call 5"),
    ("selftest crash=leak", PANIC, "leak: 0 user frames, 0 page tables, 0 kernel frames, 1 swap"),
])
def test_it_says_what_is_wrong(line, status, message):
    found, printed = boot("core.elf", line)
    assert found == status and message in printed, printed


def test_make_core_runs_a_workload_and_fails_if_that_is_refused():
    def make(line):
        return subprocess.run(["make", "-s", "core", f"BOOT={line}"], cwd=ROOT, text=True,
                              capture_output=True, timeout=600)

    done = make("frames=8 -- echo '\"b\" `a`'")
    assert done.returncode == 0 and '"b" `a`\nexit status 0' in done.stdout
    assert make("policy=nosuch").returncode != 0
