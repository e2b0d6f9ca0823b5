"""Confines a student's code with bubblewrap. It sees the system's programs and one folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from .. import home
from ..failure import note

SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/libx32", "/etc/alternatives",
          "/etc/ld.so.cache"]
TOOLS = ["make", "gcc", "i686-linux-gnu-gcc", "i686-elf-gcc", "x86_64-elf-gcc", "nasm",
         "qemu-system-i386"]
PYTHON = os.path.realpath(sys.executable)

# A compiler that fails in the sandbox would make every student's code look broken.
PROBE = """for tool; do command -v "$tool" || { echo "$tool is hidden" >&2; exit 1; }; done
echo '#include <stdio.h>' | gcc -x c -c - -o /tmp/probe.o"""


def plain_environment(scratch: str) -> dict[str, str]:
    """The user's own variables may hold secrets."""
    passed_on = {name: os.environ[name] for name in ("PATH", "CC", "CROSS") if name in os.environ}
    return passed_on | {"LC_ALL": "C.UTF-8", "HOME": scratch, "TMPDIR": scratch,
                        "CCACHE_DISABLE": "1"}


def tool_folders(private: list[Path]) -> set[Path]:
    """Where tools are installed outside /usr, such as /opt/cross. Never a folder of the user's."""
    found = [PYTHON, *(path for tool in TOOLS if (path := shutil.which(tool)))]
    prefixes = {Path(tool).resolve().parent.parent for tool in found}
    personal = [*private, Path.home(), Path.home() / ".local"]
    return {prefix for prefix in prefixes if not prefix.is_relative_to("/usr")
            and not any(folder.is_relative_to(prefix) for folder in personal)}


class Sandbox:
    """`private` folders are hidden even if they lie among the system's, as in /usr/local/src."""

    def __init__(self, private: list[Path]) -> None:
        private = [folder.resolve() for folder in [home.ROOT, *private] if folder.is_dir()]
        usage = subprocess.getoutput("bwrap --help")
        self.words = ["bwrap", "--unshare-all", "--die-with-parent", "--cap-drop", "ALL",
                      "--proc", "/proc", "--dev", "/dev",
                      *(["--size", str(1 << 28)] if "--size" in usage else []), "--tmpfs", "/tmp"]
        for path in [*SYSTEM, *map(str, sorted(tool_folders(private)))]:
            self.words += ["--ro-bind-try", path, path]
        for folder in private:
            if folder.is_relative_to("/usr"):
                self.words += ["--tmpfs", str(folder)]

    def around(self, tree: Path, writable: Path) -> list[str]:
        """The words to put before a command."""
        return [*self.words, "--ro-bind", str(tree), str(tree), "--bind", str(writable),
                str(writable), "--chdir", str(tree), "--"]

    def objection(self) -> str:
        if not shutil.which("bwrap"):
            return "bubblewrap is not installed"
        tools = list(filter(shutil.which, TOOLS))
        done = subprocess.run([*self.words, "--", "sh", "-c", PROBE, "sh", PYTHON, *tools],
                              env=plain_environment("/tmp"), stdin=subprocess.DEVNULL, text=True,
                              capture_output=True)
        return f"bubblewrap cannot be used here ({done.stderr.strip()})" if done.returncode else ""


def if_possible(private: list[Path]) -> Sandbox | None:
    home.make("build-packages")
    if not shutil.which("bwrap"):
        subprocess.run(["make", "-s", "-C", home.ROOT, "grade-packages"], stdout=sys.stderr,
                       stdin=subprocess.DEVNULL, env=home.make_environment())
    sandbox = Sandbox(private)
    if reason := sandbox.objection():
        note(f"warning: {reason}, so students' code is not confined. It can read your files and "
             "use the network.")
        return None
    return sandbox
