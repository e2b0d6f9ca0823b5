"""A machine to type at: its serial port, its keyboard and its screen."""

import json
import socket
import subprocess
import time

from kernel_runs import QEMU
from paths import BUILD

PROMPT = "faultline> "
KEYS = {" ": "spc", "\n": "ret", "|": "shift-backslash", "&": "shift-7", "/": "slash", "-": "minus",
        "\x03": "ctrl-c", "\b": "backspace"}
PATIENCE = 120


class Console:
    def __init__(self, folder, line=None, initrd="initrd.tar"):
        """With no command line it boots the GRUB image, as make qemu does."""
        self.folder, self.unread = folder, ""
        self.serial, their_serial = socket.socketpair()
        monitor, their_monitor = socket.socketpair()
        loader = (["-cdrom", "faultline.iso"] if line is None else
                  ["-kernel", "kernel.elf", "-initrd", initrd, "-append", line])
        self.emulator = subprocess.Popen(
            ["timeout", "600", *QEMU, "-m", "64", "-vga", "std", *loader,
             "-chardev", f"socket,id=com,fd={their_serial.fileno()}", "-serial", "chardev:com",
             "-chardev", f"socket,id=qmp,fd={their_monitor.fileno()}", "-mon", "qmp,mode=control"],
            cwd=BUILD, pass_fds=[their_serial.fileno(), their_monitor.fileno()])
        their_serial.close()
        their_monitor.close()
        self.serial.settimeout(PATIENCE)
        monitor.settimeout(PATIENCE)
        self.monitor = monitor.makefile("rw")
        self.ask("qmp_capabilities")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.emulator.terminate()
        self.emulator.wait()

    def ask(self, command, **arguments):
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.monitor,
              flush=True)
        while "return" not in (answer := json.loads(self.monitor.readline())):
            assert "error" not in answer, answer

    def read_until(self, text=PROMPT):
        while text not in self.unread:
            more = self.serial.recv(4096)
            assert more, f"the machine went off after: {self.unread}"
            self.unread += more.decode(errors="replace").replace("\r", "")
        before, _, self.unread = self.unread.partition(text)
        return before

    def wait_for_power_off(self):
        """QEMU's exit status. The serial port stalls the kernel unless it is read meanwhile."""
        while self.serial.recv(4096):
            pass
        return self.emulator.wait()

    def send(self, text):
        self.serial.sendall(text.encode())

    def run(self, line):
        """What a command prints."""
        self.send(line + "\r")
        return self.read_until().partition("\n")[2]

    def press(self, *keys):
        for key in keys:
            codes = [{"type": "qcode", "data": name} for name in KEYS.get(key, key).split("-")]
            self.ask("send-key", keys=codes, **{"hold-time": 10})
            time.sleep(0.03)

    def screen_text(self):
        self.ask("pmemsave", val=0xb8000, size=4000, filename=str(self.folder / "cells"))
        text = (self.folder / "cells").read_bytes()[::2].decode("cp437")
        return [text[row * 80:(row + 1) * 80].rstrip() for row in range(25)]

    def screen_colours(self):
        """From a screen dump: the colour at the top left of each character, row by row."""
        self.ask("screendump", filename=str(self.folder / "screen.ppm"))
        _, size, _, pixels = (self.folder / "screen.ppm").read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        starts = [[3 * (row * height // 25 * width + column * width // 80) for column in range(80)]
                  for row in range(25)]
        return [[pixels[at:at + 3].hex() for at in row] for row in starts]
