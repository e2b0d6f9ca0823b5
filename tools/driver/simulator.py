"""Calls the simulator, which also knows the policies and reads every trace."""

import json
import subprocess
from pathlib import Path
from typing import IO, Iterator

from . import home
from .failure import BAD_INPUT, BROKEN, Failure
from .results.result import Result


def plan_flags(policies: str | None, frames: list[int] | None) -> list[str]:
    return ([f"--policy={policies}"] if policies is not None else []) + (
        [f"--frames={','.join(map(str, frames))}"] if frames else [])


def lines(arguments: list[str], quiet: bool = False,
          stdin: IO[bytes] | None = None) -> Iterator[str]:
    """Its output, as it comes. It prints its own errors, unless `quiet` makes them ours."""
    with subprocess.Popen([home.built(home.SIMULATOR), *arguments], stdin=stdin,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE if quiet else None,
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
        raise Failure(complaint.strip().removeprefix("faultline: "))
    if status:
        raise Failure(f"the simulator failed with status {status}", BROKEN)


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
