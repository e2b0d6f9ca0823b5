"""Turns a job's name into a workload: fetches its root, and writes its inputs."""

import shlex
from copy import copy
from pathlib import Path

from .. import Options, debian
from ..failure import Failure
from ..guest import workload
from . import JOBS


def root_of(name: str) -> Path | None:
    """Fetched when it is first needed, and then kept."""
    package = JOBS[name].package
    if not package:
        return None
    return debian.kept_root(f"jobs/{name}", [package],
                            f"fetching {package} for the job {name}; this is done once")


def command_of(name: str, root: Path | None) -> list[str]:
    program, *arguments = shlex.split(JOBS[name].command)
    if root and "*" in program:
        found = sorted(root.glob(program[1:]))
        if not found:
            raise Failure(f"the job {name} needs {program}, from the package {JOBS[name].package}, "
                          f"and {root} lacks it")
        program = f"/{found[-1].relative_to(root)}"
    return [program, *arguments]


def write_inputs(name: str, folder: Path) -> list[Path]:
    for file, make in JOBS[name].files.items():
        (folder / file).write_bytes(make())
    return [folder / file for file in JOBS[name].files]


def prepare(options: Options, archive: Path, number: int = 0) -> workload.Workload:
    """That one of the options' jobs, or else their program. With --root, nothing is fetched."""
    if not options.job:
        return workload.prepare(options, options.program, archive)
    if options.program or options.mix:
        raise Failure(f"give --job or {'--mix' if options.mix else 'a program'}, not both")
    name, folder = options.job[number], archive.with_suffix(".inputs")
    folder.mkdir()
    root = Path(options.root) if options.root else root_of(name)
    own = copy(options)
    own.root = str(root) if root else None
    own.file = [*map(str, write_inputs(name, folder)), *options.file]
    standard_input = JOBS[name].input
    return workload.prepare(own, command_of(name, root), archive)._replace(
        name=name, arguments=[], input=folder / standard_input if standard_input else None)
