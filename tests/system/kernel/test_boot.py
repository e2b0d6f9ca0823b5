"""Booting: both loaders, sizes of RAM, the kernel's command line, and panics."""

import re

import pytest

from driver.cli.commands.selftest import check_plan
from driver.failure import Failure
from kernel_runs import DONE, PANIC, REFUSED, boot_by_hand, faultline, results


@pytest.mark.parametrize("boot", ["direct", "grub"])
def test_self_tests_pass(boot):
    done = faultline("selftest", "--boot", boot)
    assert done.returncode == 0, done.stdout.decode() + done.stderr
    assert len(re.findall(rb"^ok \d+", done.stdout, re.M)) >= 20


def test_self_tests_print_tap_on_the_serial_port():
    status, serial = boot_by_hand("selftest")
    assert status == DONE, serial
    check_plan(serial)


@pytest.mark.parametrize("tap", ["", "1..0\n", "1..2\nok 1\n", "ok 1\n", "1..2\nok 1\nnot ok 2\n"])
def test_an_unmet_plan_is_no_pass(tap):
    with pytest.raises(Failure):
        check_plan(tap)


def test_by_hand_it_prints_the_same_counts():
    status, serial = boot_by_hand("policy=lru-war frames=256 swap=8192 -- loop 400 5")
    counters = results("run", "--frames", 256, "--", "loop", 400, 5)["counters"]
    assert status == DONE
    assert {name: int(count) for name,
            count in re.findall(r"^  (\w+) +(\d+)$", serial, re.M)} == counters


def test_both_loaders_give_the_same_counts():
    direct, grub = (results("run", "--boot", boot, "--frames", 64, "--", "skew", 200, 5000)
                    for boot in ("direct", "grub"))
    assert direct["counters"]["swap_ins"] > 0
    assert direct["counters"] == grub["counters"]


@pytest.mark.parametrize("boot", ["direct", "grub"])
def test_16_mib_are_enough(boot):
    result = results("run", "--boot", boot, "--mem", 16, "--", "loop", 1200, 2)
    assert result["counters"]["swap_ins"] > 0


def test_768_mib_are_used():
    done = faultline("run", "--mem", 768, "--frames", 90000, "--swap", 100000, "--", "scan", 189000)
    assert done.returncode == 0, done.stderr
    assert "ignoring" not in done.stderr


def test_it_says_when_it_ignores_ram():
    done = faultline("run", "--mem", 2048, "--", "echo")
    assert done.returncode == 0
    assert "using 896 MiB of RAM and ignoring 1152 MiB" in done.stderr


@pytest.mark.parametrize("swap", [[], ["--swap", 0]])
def test_the_kernel_keeps_under_three_percent_of_256_mib(swap):
    result = results("run", "--mem", 256, *swap, "--", "echo")
    assert 0 < result["kernel_pages"] < 0.03 * result["ram_pages"]


@pytest.mark.parametrize("line, words", [
    ("policy=best -- loop", ["best", "lru-war", "clock"]),
    ("policy=lru-war:X=1 -- loop", ["X", "C", "L"]),
    ("policy=lru-war:L=64 frames=64 -- loop", ["L"]),
    ("policy -- loop", ["policy needs a value"]),
    ("colour=red", ["colour", "policy", "frames"]),
    ("loop 10 2", ["loop", "a program comes after --"]),
    ("frames=many", ["many", "whole number"]),
    ("frames=99999999999", ["whole number"]),
    ("frames=7 -- loop", ["8 or more"]),
    ("frames=100000 -- loop", ["does not fit", "at most"]),
    ("swap=100000 -- loop", ["does not fit", "at most"]),
    ("scope=local", ["global", "partitioned"]),
    ("-- lopo", ["lopo", "loop", "mergesort"]),
    ("-- /dev/null", ["no program"]),
    ("-- echo 'open", ["quote"]),
    ("argv=/none", ["/none"]),
    ("events -- loop", ["host"]),
    ("host -- loop", ["virtio"]),
])
def test_a_bad_command_line_gets_one_line(line, words):
    status, serial = boot_by_hand(line)
    assert status == REFUSED
    assert len(serial.strip().splitlines()) == 1
    assert [word for word in words if word not in serial] == []


@pytest.mark.parametrize("initrd, cause", [(None, "no initrd"), ("kernel.elf", "no tar archive")])
def test_a_missing_or_damaged_initrd_is_named(initrd, cause):
    status, serial = boot_by_hand("-- loop", initrd=initrd)
    assert status == REFUSED and cause in serial


@pytest.mark.parametrize("crash, cause, function", [
    ("assert", "assertion failed", "test_crash"),
    ("pointer", "page fault in the kernel", "self_test_main"),
    ("stack", "kernel stack overflow", "recurse"),
    ("leak", "1 swap slots", "paging_audit"),
])
def test_a_panic_shows_its_cause_registers_and_functions(crash, cause, function):
    status, serial = boot_by_hand(f"crash={crash}")
    assert status == PANIC
    assert re.search(f"kernel panic: .*{cause}", serial)
    assert re.search(r"eax [0-9a-f]{8}", serial)
    assert f"{function}+0x" in serial.partition("backtrace:")[2]


def test_a_panic_reaches_the_user_with_its_own_status():
    done = faultline("run", "--kernel-option", "crash=stack", "--", "echo")
    assert done.returncode == 125
    assert "kernel stack overflow" in done.stderr and "recurse+0x" in done.stderr
