"""Writable files: the calls, a model of the bytes, a full store, and --output."""

import os
import random
import subprocess

import pytest

from case_programs import check_cases, run
from kernel_runs import BUSYBOX, PROGRAMS, faultline, kernel_policies, with_json

AS_ON_LINUX = ["ftruncate", "shm_open", "file_io", "file_names", "file_locks"]


def on_linux(program, *arguments, folder):
    return subprocess.run(["prlimit", "--core=0", "qemu-i386", PROGRAMS / program, *arguments],
                          cwd=folder, capture_output=True, timeout=300)


@pytest.mark.parametrize("program", AS_ON_LINUX)
def test_the_cases_hold_on_linux(program, tmp_path):
    check_cases(program, on_linux(program, folder=tmp_path))


@pytest.mark.parametrize("options", [
    "--frames=40", pytest.param("--frames=8 --scope=partitioned", marks=pytest.mark.full)])
@pytest.mark.parametrize("program", AS_ON_LINUX)
def test_the_cases_hold_in_the_kernel(program, options):
    check_cases(program, run(program, *options.split(), "--quantum", 20))


@pytest.mark.parametrize("program, case, options", [
    ("ftruncate", "a_running_program_is_busy", ""),
    ("file_io", "a_buffer_that_runs_off_its_mapping_gives_a_short_count", ""),
    ("ftruncate", "a_file_is_smaller_than_4_gib", ""),
    ("shm_open", "the_machine_runs_out_of_open_files", ""),
    ("file_io", "a_full_store_kills_nobody", "--swap=600"),
    ("file_io", "a_store_to_a_hole_in_a_full_store_is_a_bus_error", "--swap=600"),
    ("file_io", "too_many_files_kill_nobody", "--mem=24")])
def test_a_case_that_qemu_i386_cannot_judge(program, case, options):
    done = run(program, "--frames", 64, *options.split(), arguments=[case])
    assert done.returncode == 0 and "out of memory" not in done.stderr, done.stderr


def test_mappings_see_the_first_change_to_a_file(tmp_path):
    case = "mappings_see_the_first_change_to_a_file"
    (tmp_path / "old").write_bytes(b"o" * 3 * 4096)
    for done in (run("file_io", "--file", tmp_path / "old", arguments=[case]),
                 on_linux("file_io", case, folder=tmp_path)):
        assert done.returncode == 0, done.stderr


def steps_taken(done):
    assert done.returncode == 0, done.stderr
    taken = {name: int(count) for name, count in map(bytes.split, done.stdout.splitlines())}
    assert min(taken.values()) > 0
    return taken[b"total"]


def run_model(seed, steps, folder, *options):
    """Two of its files start in the initrd. A leak would be a panic in the kernel's audit."""
    dice = random.Random(seed)
    for name in "01":
        (folder / name).write_bytes(dice.randbytes(dice.randrange(20000, 40000)))
    done = with_json("run", "--frames", 16, "--timeout", 1000, *options,
                     *(f"--file={folder / name}:/tmp/{name}" for name in "01"),
                     "--", PROGRAMS / "file_model", seed, steps, "/tmp")
    taken = steps_taken(done)
    assert min(done.json["counters"][name] for name in ("swap_ins", "cow_copies", "soft_faults"))
    return taken


def test_the_model_is_right_on_linux(tmp_path):
    assert steps_taken(on_linux("file_model", "1", "10000", ".", folder=tmp_path)) > 10000


@pytest.mark.parametrize("seed, options", enumerate([
    "--quantum=20", "--scope=partitioned --policy=clock", "--disk-latency=100"]))
def test_every_byte_agrees_with_the_model(seed, options, tmp_path):
    assert run_model(seed, 4000, tmp_path, *options.split()) > 4000


WAYS = ["--scope=global", "--scope=partitioned --quantum=50", "--disk-latency=100 --quantum=200"]


@pytest.mark.full
@pytest.mark.parametrize("seed, policy", enumerate(kernel_policies()))
def test_a_million_steps_agree_with_the_model(seed, policy, tmp_path):
    share = 1_000_000 // (len(kernel_policies()) * len(WAYS)) + 1
    for number, way in enumerate(WAYS):
        assert run_model(100 + seed * len(WAYS) + number, share, tmp_path, "--policy", policy,
                         *way.split()) >= share


def shell(script, *options):
    return with_json("run", "--frames", 64, *options, "--", BUSYBOX, "sh", "-c", script)


def test_files_come_back_from_swap_and_cost_no_count(tmp_path):
    data = random.Random(1).randbytes(500_001)
    (tmp_path / "in").write_bytes(data)
    script = "cat /in > /tmp/copy; echo more >> /in; : > /empty; ln -s /in /link"
    inputs = ["--file", tmp_path / "in"]
    done = shell(script, *inputs, *(f"--output={guest}:{tmp_path}/"
                                    for guest in ("/tmp/copy", "/empty", "/link")))
    assert done.returncode == 0 and done.json["counters"]["writebacks"] > 60, done.stderr
    assert [(tmp_path / name).read_bytes() for name in ("in", "copy", "empty", "link")] == [
        data, data, b"", data + b"more\n"]
    assert done.json["counters"] == shell(script, *inputs).json["counters"]


def test_a_root_keeps_its_links_modes_and_times(tmp_path):
    deep = tmp_path / "usr" / ("long" * 40)
    deep.mkdir(parents=True)
    (deep / "file").write_text("text\n")
    (deep / "file").chmod(0o640)
    os.utime(deep / "file", (0, 1234567))
    (tmp_path / "absolute").symlink_to("/" + str(deep.relative_to(tmp_path)))
    (tmp_path / "out").symlink_to("../../..")
    done = faultline("run", "--root", tmp_path, "--file", f"{BUSYBOX}:/absolute/busybox", "--",
                     "/absolute/busybox", "sh", "-c",
                     "cd /out/absolute; stat -c '%a %Y' file; cat file; rm file; ls")
    assert done.stdout == b"640 1234567\ntext\nbusybox\n", done.stderr
    assert (deep / "file").read_text() == "text\n"


def test_each_copy_reads_all_the_input():
    done = faultline("compare", "--policy", "lru", "--frames", 500, "--copies", 3, "--", BUSYBOX,
                     "sh", "-c", "test $(wc -c) = 100000", stdin=bytes(100_000))
    assert done.returncode == 0, done.stderr
