"""A scratch tree that holds a student's files. Whatever runs in it may crash or never end."""

import json
import os
import re
import shlex
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from ..failure import TIMEOUT, Failure
from .sandbox import PYTHON, Sandbox, plain_environment

BUILT = ["build/kernel.elf", "build/faultline-sim", "build/initrd.tar"]
LEAST_BUILD_SECONDS = 30
LEAST_CPU_SECONDS = 2
KEPT_BYTES = 1 << 20
SHOWN_LINES = 16
SHOWN_COLUMNS = 240

# No file beyond 64 MiB, for a loop that prints. 8 GiB of memory, and for the compiler 2 GiB.
RUN_LIMITS = "ulimit -c 0; ulimit -f 131072; ulimit -v 8388608"
BUILD_LIMITS = RUN_LIMITS + "; ulimit -v 2097152"

ENDLESS = ("no result after {:g} seconds: an endless loop, or an instruction that faults again and "
           "again")
OUT_OF_CPU_TIME = re.compile(rf"(the \w+ failed with )?status -{signal.SIGXCPU:d}\b.*")
NOISE = re.compile(r"  e[a-z]{2} [0-9a-f]{8} |  [0-9a-f]{8}  panic\+|trace: format|"
                   r"make(\[\d+\])?: |  build/|$")

running: set[subprocess.Popen[bytes]] = set()


def excerpt(text: str) -> str:
    """The first lines that tell a student something."""
    lines = [line[:SHOWN_COLUMNS].removeprefix("faultline: ") for line in text.splitlines()
             if not NOISE.match(line)]
    more = [f"... and {len(lines) - SHOWN_LINES} more lines"] if len(lines) > SHOWN_LINES else []
    return "\n".join(lines[:SHOWN_LINES] + more)


class Run(NamedTuple):
    status: int
    output: str
    errors: str

    def trouble(self) -> str:
        """Why the command failed."""
        if crash := re.search(r"the simulator was ended by signal (\d+)", self.errors):
            return (f"the simulator crashed in the policy's code: {signal.strsignal(int(crash[1]))}"
                    "\nLook for a null pointer, or a page that left its queue twice or never.")
        if unwritten := re.search(r"\w+\(\) in \S+ is not written yet.*", self.errors):
            return unwritten[0]
        if leak := re.search(r"kernel panic: leak.*", self.errors):
            return leak[0]  # it is found at power-off, so its backtrace tells nothing
        return excerpt(self.errors)


def start_of(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read(KEPT_BYTES).decode(errors="replace")


def kill_group(process: subprocess.Popen[bytes]) -> None:
    """Politely first, so that the command can end its emulator, which has a group of its own."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, number)
            process.wait(5)


class Workshop:
    """`seconds` is the limit for one test. With no sandbox, the code runs as this user."""

    def __init__(self, root: Path, seconds: float, sandbox: Sandbox | None) -> None:
        self.root, self.seconds, self.sandbox = root, seconds, sandbox
        self.cpu_seconds: int | None = None  # a second limit, for each process
        self.scratch = root / "scratch"
        self.scratch.mkdir(exist_ok=True)
        self.environment = plain_environment(str(self.scratch))

    def execute(self, command: list[str], limits: str, seconds: float, typed: str = "",
                may_change_tree: bool = False) -> Run:
        limits += f"; ulimit -S -t {self.cpu_seconds}" if self.cpu_seconds else ""
        confined = self.sandbox.around(
            self.root, self.root if may_change_tree else self.scratch) if self.sandbox else []
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                [*confined, "sh", "-c", f'{{ {limits}; }} 2>/dev/null; exec "$@"', "sh", *command],
                cwd=self.root, env=self.environment, stdin=subprocess.PIPE, stdout=output,
                stderr=errors, start_new_session=True)
            running.add(process)
            try:
                process.communicate(typed.encode(), seconds)
            except subprocess.TimeoutExpired:
                return Run(TIMEOUT, start_of(output), ENDLESS.format(seconds))
            finally:
                if process.poll() is None:
                    kill_group(process)
                running.discard(process)
            return Run(process.returncode, start_of(output), start_of(errors))

    def build(self, jobs: int) -> Run:
        seconds = max(LEAST_BUILD_SECONDS, 3 * self.seconds)
        # The tools are known to be there, and -o tells make not to look for them.
        run = self.execute(["make", "-rs", f"-j{jobs}", "-o", "build-packages", "say=@", *BUILT],
                           BUILD_LIMITS, seconds, may_change_tree=True)
        if run.status == TIMEOUT:
            return run._replace(errors=f"the compiler had not ended after {seconds:g} seconds")
        return run

    def faultline(self, words: list[str], typed: str = "") -> Run:
        run = self.execute([PYTHON, "tools/faultline", *words], RUN_LIMITS, self.seconds, typed)
        if self.cpu_seconds and (OUT_OF_CPU_TIME.search(run.errors)
                                 or run.status in (-signal.SIGXCPU, 128 + signal.SIGXCPU)):
            return Run(TIMEOUT, run.output, ENDLESS.format(self.cpu_seconds))
        return run

    def with_json(self, words: list[str]) -> tuple[Run, Any]:
        """Also gives what the command saved, if it succeeded."""
        path = self.new_file()
        run = self.faultline([words[0], f"--json={path}", *words[1:]])
        return run, None if run.status else json.loads(self.written(path).read_bytes())

    def lose_patience(self) -> None:
        """After one endless test, more are likely. CPU time is fair even on a busy machine."""
        self.cpu_seconds = self.cpu_seconds or max(LEAST_CPU_SECONDS, round(self.seconds / 10))

    def new_file(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch), "file")

    def written(self, path: Path) -> Path:
        """A file that a test wrote. The student's code might have put a link there."""
        if not path.is_file() or not path.resolve().is_relative_to(self.scratch.resolve()):
            raise Failure("the test left no results")
        return path


def stop_all() -> None:
    for process in list(running):
        kill_group(process)


def how_to_repeat(words: list[str], typed: str = "") -> str:
    pipe = f"echo {shlex.quote(typed.strip())} | " if typed else ""
    return f"To repeat: {pipe}tools/faultline {shlex.join(words)}"
