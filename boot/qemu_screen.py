"""Runs the QEMU command that it is given, and ends it at Ctrl-A X.

QEMU knows that key only on a serial port. Its curses display gives every key to the machine, so for
`make qemu-screen` the keys pass through here first. QEMU draws, and sets the terminal's modes.
"""

import os
import select
import subprocess
import sys

CTRL_A = b"\x01"
POLL_SECONDS = 0.1  # between looks at whether the machine has powered off


def pass_keys(qemu: "subprocess.Popen[bytes]", pipe: int) -> bool:
    """Returns whether the user asked to leave. As in QEMU, Ctrl-A twice sends one Ctrl-A."""
    follows_ctrl_a = False
    while qemu.poll() is None:
        if not select.select([sys.stdin], [], [], POLL_SECONDS)[0]:
            continue
        typed = os.read(sys.stdin.fileno(), 1024)
        if not typed:
            return False

        # An arrow key is several bytes, which must arrive together.
        passed = b""
        for key in (bytes([code]) for code in typed):
            if follows_ctrl_a and key in b"xX":
                return True
            follows_ctrl_a = key == CTRL_A and not follows_ctrl_a
            passed += b"" if follows_ctrl_a else key
        os.write(pipe, passed)
    return False


def main() -> int:
    # This end for reading stays open, so a key typed as the machine goes off breaks no pipe.
    keys, pipe = os.pipe()
    with subprocess.Popen(sys.argv[1:], stdin=keys) as qemu:
        if pass_keys(qemu, pipe):
            qemu.terminate()  # on which it restores the terminal, and exits with status 0
    return qemu.returncode


if __name__ == "__main__":
    sys.exit(main())
