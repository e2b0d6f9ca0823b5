"""Calls the simulator, which also knows the policies and reads every trace."""

import json
import signal
import subprocess
from pathlib import Path
from typing import IO, Iterator

from . import children, home
from .failure import BAD_INPUT, BROKEN, Failure
from .results.result import Result


def plan_flags(policies: str | None, frames: list[int] | None) -> list[str]:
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


def policy_names(policies: str, frames: list[int] | None) -> list[str]:
    """Checks a list of policies against the sizes, and spells out "all": the kernel's, and opt."""
    return [line.strip() for line in
            lines(["check", "--view=sampled", *plan_flags(policies, frames)], quiet=True)]


def kernel_policy_names(policies: str, frames: list[int] | None) -> list[str]:
    names = policy_names(policies, frames)
    asked = [name.strip() for name in policies.lower().split(",")]
    kept = [name for name in names if name.partition(":")[0] != "opt"]
    if kept != names and ("all" not in asked or "opt" in asked):
        raise Failure("opt needs the future, so the kernel cannot run it; use sim or compare")
    return kept


def simulate(trace: str | Path, flags: list[str], quiet: bool = False,
             stdin: IO[bytes] | None = None) -> Iterator[Result]:
    return (json.loads(line) for line in lines(["run", *flags, "--", str(trace)], quiet, stdin))
