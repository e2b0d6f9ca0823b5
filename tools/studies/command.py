"""Runs commands for a study."""

import json
import subprocess
import sys
from pathlib import Path

from driver import home
from driver.failure import TIMEOUT, Failure
from driver.results.result import Result

AMPLE_FRAMES = 32768


def command_in(tree: Path) -> list[str]:
    return [sys.executable, str(tree / "tools" / "faultline")]


FAULTLINE = command_in(home.ROOT)


def faultline(words: list[str], tree: Path = home.ROOT) -> bytes:
    """Returns its standard output. Its standard error shows only if it fails."""
    done = subprocess.run([*command_in(tree), *words], stdin=subprocess.DEVNULL,
                          capture_output=True)
    complaint = done.stderr.decode(errors="replace")
    # Rows that pass --max-faults are meant to be left out, but a whole run is not.
    is_limited = done.returncode == TIMEOUT and "--max-faults" in words and done.stdout
    if done.returncode and not (is_limited and "no result after" not in complaint):
        raise Failure(f"faultline {' '.join(words)} gave status {done.returncode}:\n{complaint}")
    return done.stdout


def results_of(words: list[str], tree: Path = home.ROOT) -> list[Result]:
    """What the command saves with --json. That of run is one result."""
    with home.scratch() as folder:
        faultline([words[0], f"--json={folder}/results", *words[1:]], tree)
        saved = json.loads((folder / "results").read_text())
    return list(saved.get("results", [saved]))


def one_pass(policies: str, frames: str, *words: str) -> list[Result]:
    return results_of(["compare", "--engine", "one-pass", "--timeout", "3600", "--policy", policies,
                       "--frames", frames, *words])


def run(*words: str) -> Result:
    return results_of(["run", *words])[0]


def faults(words: list[str], frames: int, policy: str, scope: str) -> int:
    result = run("--policy", policy, "--scope", scope, "--frames", str(frames), *words)
    return result["counters"]["faults"]


def frames_filled(words: list[str]) -> int:
    """The most frames that a run holds at once, when it has all that it wants."""
    return run("--frames", str(AMPLE_FRAMES), *words)["peak_frames"]
