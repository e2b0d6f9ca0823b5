"""Calls the simulator, which also knows the policies and reads every trace."""

import json
import signal
import subprocess
from pathlib import Path
from typing import IO, Iterator, NamedTuple, Sequence

from . import children, home
from .failure import BAD_INPUT, BROKEN, Failure
from .results.result import Result
from .sizes import Size


def plan_flags(policies: str | None, frames: Sequence[Size] | None) -> list[str]:
    return ([f"--policy={policies}"] if policies is not None else []) + (
        [f"--frames={','.join(map(str, frames))}"] if frames else [])


def command(arguments: list[str]) -> list[str | Path]:
    return [*children.dying_with_us(), home.built(home.SIMULATOR), *arguments]


def lines(arguments: list[str], quiet: bool = False, stdin: IO[bytes] | None = None,
          stdout: IO[bytes] | None = None) -> Iterator[str]:
    """
    Its output, as it comes, unless that goes to `stdout`. It prints its own errors, unless `quiet`
    makes them ours.
    """
    with subprocess.Popen(command(arguments), stdin=stdin, stdout=stdout or subprocess.PIPE,
                          stderr=subprocess.PIPE if quiet else None,
                          encoding="utf-8", errors="replace") as process:
        try:
            yield from process.stdout or []
            complaint = process.stderr.read() if process.stderr else ""
            status = process.wait()
        finally:
            process.kill()
    if status == BAD_INPUT and not quiet:
        raise SystemExit(status)
    if status == BAD_INPUT:
        raise Failure(complaint.strip().rpartition("\n")[2].removeprefix("faultline: "))
    if status == -signal.SIGPIPE:
        raise BrokenPipeError
    if status:
        raise Failure(f"the simulator {children.ending(status)}", BROKEN)


def conversion(name: str) -> list[str]:
    """The words that write a trace in the form that this name asks for."""
    if name.endswith((".zst", ".xz", ".bz2")):
        raise Failure(f"cannot write {name}: Faultline compresses only to a name that ends in .gz")
    return ["convert", f"--as={'standard output' if name == '-' else name}"]


class Policy(NamedTuple):
    name: str  # with its parameters
    is_from_range: bool
    skipped: list[int]  # the sizes that do not suit those
    counters: list[str]  # its own

    def is_opt(self) -> bool:
        return self.name.partition(":")[0] == "opt"


def policies_of(text: str, frames: Sequence[Size] | None, quiet: bool = True) -> list[Policy]:
    """
    Checks a list of policies against the sizes that are known, and spells out ranges and "all":
    the kernel's, and opt. Unless it is `quiet`, it notes what is skipped.
    """
    known = [size for size in frames or [] if isinstance(size, int)]
    words = ["describe", "--view=sampled", *plan_flags(text, known if known == frames else None)]
    return [Policy(**json.loads(line)) for line in lines(words, quiet)]


def kernel_policies_of(text: str, frames: Sequence[Size] | None,
                       quiet: bool = True) -> list[Policy]:
    policies = policies_of(text, frames, quiet)
    asked = [name.strip() for name in text.lower().split(",")]
    kept = [policy for policy in policies if not policy.is_opt()]
    if kept != policies and ("all" not in asked or "opt" in asked):
        raise Failure("opt needs the future, so the kernel cannot run it; use sim or compare")
    return kept


def simulate(trace: str | Path, flags: list[str], quiet: bool = False,
             stdin: IO[bytes] | None = None) -> Iterator[Result]:
    return (json.loads(line) for line in lines(["run", *flags, "--", str(trace)], quiet, stdin))
