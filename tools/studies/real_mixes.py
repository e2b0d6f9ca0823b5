"""Mixes of real jobs, which share their libraries, under both scopes."""

import shlex
from functools import partial
from os import cpu_count
from pathlib import Path

from driver import debian, home
from driver.compare.progress import run_all
from driver.jobs import JOBS, launch

from .command import faults, frames_filled
from .tables import publish

MIXES = [["sort", "xz", "f2c"], ["gnuplot", "f2c"], ["cc1", "sort"]]
POLICIES = ["lru-war", "adaptive", "learned"]


def words_of(mix: list[str], root: Path, folder: Path) -> list[str]:
    """A shell starts the jobs together, and fails if one of them does."""
    files = [file for name in mix for file in launch.write_inputs(name, folder)]
    script = "".join(f"{shlex.join(launch.command_of(name, root))} "
                     f"< {JOBS[name].input or '/dev/null'} & jobs=\"$jobs $!\"; " for name in mix)
    return ["--root", str(root), *(f"--file={file}" for file in dict.fromkeys(files)), "--", "sh",
            "-c", script + "for job in $jobs; do wait $job || exit; done"]


def report() -> None:
    """Each mix has half of the frames that it fills."""
    packages = {JOBS[name].package for mix in MIXES for name in mix}
    root = debian.kept_root("jobs/mixes", ["dash", *sorted(filter(None, packages))])
    rows = [["real mix", "frames", "global lru", *(f"partitioned {name}" for name in POLICIES)]]
    settings = [("lru", "global"), *((name, "partitioned") for name in POLICIES)]
    for mix in MIXES:
        with home.scratch() as folder:
            words = words_of(mix, root, folder)
            frames = frames_filled(words) // 2
            lru, *others = run_all([partial(faults, words, frames, *setting)
                                    for setting in settings], cpu_count() or 1)
        rows.append([" ".join(mix), str(frames), f"{lru:,}",
                     *(f"{100 * (count / lru - 1):+.1f}%" for count in others)])
    publish("real mixes", rows)
