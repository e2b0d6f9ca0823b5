"""The GRUB image under Bochs, whose CPU and TLB were written independently of QEMU's."""

import os
import re
import subprocess
import threading
import tty
from contextlib import suppress

import pytest

from driver.guest.workload import write_archive
from kernel_runs import PROGRAMS, faultline, results
from paths import BUILD

CYLINDERS = 16
DISK_BYTES = CYLINDERS * 16 * 63 * 512

# The terminal is the one display that opens no socket. There is no network card.
CONFIGURATION = f"""
megs: 64
cpu: ips=50000000, reset_on_triple_fault=0
romimage: file=/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file=/usr/share/vgabios/vgabios.bin
ata0-master: type=disk, path=disk, mode=flat, cylinders={CYLINDERS}, heads=16, spt=63
ata1-master: type=cdrom, path=image, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
speaker: enabled=0
sound: driver=dummy
log: log
panic: action=fatal
"""


def discard_screen(path):
    """Bochs draws on a terminal of its own, and stops when that is full."""
    with suppress(OSError), open(os.open(path, os.O_RDONLY | os.O_NOCTTY), "rb", 0) as screen:
        tty.setraw(screen)
        while screen.read(65536):
            pass


def boot_in_bochs(line, folder, programs=()):
    """Returns what the serial port printed. The command line goes on a disk: see boot/grub.cfg."""
    script = f"multiboot /boot/kernel.elf {line}\nmodule /boot/initrd.tar\nmodule (hd0)/job.tar\n"
    write_archive(folder / "job.tar", {}, {f"bin/{name}": PROGRAMS / name for name in programs})
    write_archive(folder / "disk", {"job.cfg": script.encode()}, {"job.tar": folder / "job.tar"})
    os.truncate(folder / "disk", DISK_BYTES)
    (folder / "image").symlink_to(BUILD / "faultline.iso")
    (folder / "bochsrc").write_text(CONFIGURATION)

    # Debian's Bochs starts in its debugger, where c means continue.
    (folder / "commands").write_text("c\n")
    with subprocess.Popen(
            ["timeout", "-s", "KILL", "200", "bochs", "-q", "-f", "bochsrc", "-rc", "commands"],
            cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            env={**os.environ, "TERM": "vt100"}) as bochs:
        messages = b""
        for message in bochs.stdout:
            messages += message
            if screen := re.search(rb'connected to screen "(.*)"', message):
                threading.Thread(target=discard_screen, args=[screen[1]], daemon=True).start()
    serial = (folder / "serial").read_text()
    assert b"soft power off" in messages, serial[-2000:]  # which a panic does not do
    return serial


@pytest.mark.full
def test_the_self_tests_pass_with_the_same_counts(tmp_path):
    in_qemu = faultline("selftest", "--boot", "grub")
    assert in_qemu.returncode == 0 and b" faults, " in in_qemu.stdout
    assert boot_in_bochs("selftest", tmp_path).splitlines() == in_qemu.stdout.decode().splitlines()


@pytest.mark.full
def test_a_workload_has_the_same_counts(tmp_path):
    serial = boot_in_bochs("frames=100 -- hotloop 150 5 10", tmp_path)
    counters = {name: int(count) for name, count in re.findall(r"^  (\w+) +(\d+)$", serial, re.M)}
    assert counters == results("run", "--frames", 100, "--", "hotloop", 150, 5, 10)["counters"]


@pytest.mark.full
@pytest.mark.parametrize("command", ["stress 1 40 6 1", "crashes odd_cpu_states", "signals"])
def test_a_linux_program_passes(command, tmp_path):
    serial = boot_in_bochs(f"frames=24 -- {command}", tmp_path, command.split()[:1])
    assert "\nexit status 0\n" in serial, serial
