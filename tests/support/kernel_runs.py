"""Runs the faultline command, and boots the kernel by hand, as a user would."""

import json
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from paths import BUILD, FAULTLINE

PROGRAMS = BUILD / "programs"
BUSYBOX = BUILD / "i386" / "busybox"
ENDLESS = ["--", "loop", "2000", "4000000000"]

# QEMU's exit statuses for the outcomes in kernel/dev/power.h.
DONE, REFUSED, PANIC, TESTS_FAILED = 33, 35, 37, 39

QEMU = ["qemu-system-i386", "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot",
        "-device", "isa-debug-exit,iobase=0xf4,iosize=1"]


def faultline(*words, stdin=b"", command=FAULTLINE, check=False, **settings):
    """Standard output stays bytes, and standard error becomes text. With `check`, it must work."""
    done = subprocess.run([sys.executable, command, *map(str, words)], input=stdin,
                          capture_output=True, timeout=1200, **settings)
    done.stderr = done.stderr.decode(errors="replace")
    assert done.returncode == 0 or not check, done.stderr
    return done


def started(*words, **settings):
    """The command, still running. Ctrl-C reaches it even if the tests were told to ignore that."""
    return subprocess.Popen([sys.executable, FAULTLINE, *map(str, words)], stdout=subprocess.PIPE,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                            **{"stderr": subprocess.PIPE, **settings})


def with_json(command, /, *words, **settings):
    """The finished process, with what it saved as `json`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "results.json")
        done = faultline(command, "--json", path, *words, **settings)
        assert path.exists(), done.stderr
        done.json = json.loads(path.read_text())
    return done


def results(command, /, *words, **settings):
    """The JSON of a command that must succeed: one result for run, a list for the others."""
    done = with_json(command, *words, check=True, **settings)
    return done.json if command == "run" else done.json["results"]


def kernel_policies():
    lines = faultline("policies").stdout.decode().splitlines()
    return [line.split()[0] for line in lines if "(simulator only)" not in line]


@contextmanager
def waiting_for_gdb(build, line, *flags):
    """Gives the port, on loopback, of a machine that has not yet run an instruction."""
    with socket.create_server(("127.0.0.1", 0)) as listener, subprocess.Popen(
            ["timeout", "300", *QEMU, "-m", "64", "-kernel", "kernel.elf", "-append", line, *flags,
             "-S", "-chardev", f"socket,id=gdb,fd={listener.fileno()},server=on,wait=off", "-gdb",
             "chardev:gdb"], cwd=build, pass_fds=[listener.fileno()]) as machine:
        try:
            yield listener.getsockname()[1]
        finally:
            machine.terminate()


def boot_by_hand(line, mib=64, initrd="initrd.tar", typed=b"", timeout=120):
    """Returns QEMU's exit status, and what the serial port printed."""
    done = subprocess.run(
        [*QEMU, "-m", str(mib), "-serial", "stdio", "-kernel", "kernel.elf", "-append", line,
         *(["-initrd", str(initrd)] if initrd else [])],
        cwd=BUILD, input=typed, capture_output=True, timeout=timeout)
    return done.returncode, done.stdout.decode(errors="replace").replace("\r\n", "\n")
