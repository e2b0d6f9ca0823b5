"""make ranking: every policy on real programs, the public traces and the bundled workloads."""

import argparse
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import IO, Callable, Iterable

import driver
from driver import cache, home, simulator
from driver.cli import arguments
from driver.compare import kept_recordings
from driver.failure import Failure
from driver.guest import machine
from driver.guest.workload import BUNDLED
from driver.jobs import JOBS, launch
from driver.saving import files

from . import scoring
from .command import faultline
from .tables import put_in_manual

RECORDINGS = home.BUILD / "recordings"  # the newest of each program is kept until make clean
PUBLIC_TRACES = scoring.SCOREBOARD_TRACES
ENTRIES = 3_999_998  # that are kept of a recording; the manual's figures are for this number
LEAST_FRAMES = 16  # twice a recording's window
SHOWN_BY_TRACE = ("opt", "learned", "adaptive", "lru-war", "s3-fifo", "lirs", "mglru", "clock")


def digest_of(words: list[str], folder: Path) -> str:
    """Of all that can change what `record` makes of these words. Files count by their bytes."""
    options = arguments.parse(["record", "-o", "trace", *words])
    machine.check_ready(options)
    program = launch.prepare(options, folder / "job.tar")
    settings = {name: value for name, value in vars(options).items()
                if name not in ("words", "file", "root")}  # these name temporary folders
    tools = [home.SIMULATOR, Path(__file__), *sorted(Path(driver.__file__).parent.rglob("*.py"))]
    facts = [repr(settings), str(ENTRIES), *map(kept_recordings.file_digest, tools), *program.words]
    return kept_recordings.name_of(
        machine.Job(options, facts, program.archive, root=program.root, input=program.input))


def recorded(name: str, ending: str, words: list[str],
             finish: Callable[[Path], None] | None = None) -> Path:
    """Its name holds a digest, so a stale one is never found. `finish` may change a new one."""
    with home.scratch() as folder:
        trace = RECORDINGS / f"{name}.{digest_of(words, folder)}{ending}"
        with cache.holding(RECORDINGS / f"{name}.lock"):
            if not trace.exists():
                scoring.show_progress(f"recording {name}")
                fresh = folder / f"{name}{ending}"
                faultline(["record", "-o", str(fresh), "--timeout", "3600", *words])
                if finish:
                    finish(fresh)
                files.save_copy(trace, fresh)
                for stale in {*RECORDINGS.glob(f"{name}.{'?' * 32}{ending}")} - {trace}:
                    stale.unlink()
    return trace


def copy_start(lines: Iterable[bytes], file: IO[bytes]) -> bool:
    """Returns whether there was more. A heading or a mark is copied, and is no entry."""
    entries = 0
    for line in lines:
        entries += line.endswith((b",R\n", b",W\n"))
        if entries > ENTRIES:
            file.write(b"# end\n")  # a trace without it is refused, as one cut by accident
            return True
        file.write(line)
    return False


def keep_start(recording: Path) -> None:
    text = recording.with_suffix(".text")
    command = simulator.command([*simulator.conversion("-"), str(recording)])
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader, \
            text.open("wb") as file:
        is_cut = copy_start(reader.stdout or [], file)
    if is_cut:
        recording.unlink()
        faultline(["convert", str(text), "-o", str(recording)])
    elif reader.returncode:
        raise Failure(f"cannot read the recording of {recording.stem}")


def record(programs: dict[str, list[str]]) -> dict[str, Path]:
    """A trace serves all policies and sizes; in the kernel, mru thrashes past the timeout."""
    return {name: recorded(name, ".fltrace", words, keep_start)
            for name, words in programs.items()}


def record_jobs() -> dict[str, Path]:
    return record({name: ["--job", name] for name, job in JOBS.items() if job.package})


def record_workloads(commands: Iterable[str] = BUNDLED) -> dict[str, Path]:
    return record({words[0]: ["--", *words] for words in map(str.split, commands)})


def tables(sets: dict[str, list[scoring.Point]]) -> str:
    """The ranking, and then some of its policies trace by trace."""
    points = [point._replace(trace=f"{title}: {point.trace}")  # two sets have a loop
              for title, own in sets.items() for point in own]
    shown = [policy for policy in SHOWN_BY_TRACE if any(point.policy == policy for point in points)]
    return "\n\n".join([scoring.table_of_ranks(sets),
                        *([scoring.table_by_trace(points, shown)] if shown else [])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", help="the folder of public traces; if empty, they are left out")
    parser.add_argument("--policy", default="all")
    parser.add_argument("--view", default="sampled", choices=["sampled", "exact"])
    options = parser.parse_args()
    public = options.traces and scoring.find_traces(options.traces, PUBLIC_TRACES)
    policies = ",".join(simulator.policy_names(options.policy, None))
    score = partial(scoring.score, policies=policies, view=options.view)
    sets = {"programs": score(record_jobs(), least=LEAST_FRAMES)}
    if public:
        sets["traces"] = score(public)
    sets["workloads"] = score(record_workloads(), least=LEAST_FRAMES)
    text = tables(sets)
    print(f"Change in faults against lru, {options.view} view", text, sep="\n\n")
    for name, table in zip(("ranking", "trace by trace"), text.split("\n\n")):
        put_in_manual(name, table)
    if not public:
        print("ranking: TRACES=DIR adds the public traces; see docs/ranking.md", file=sys.stderr)
