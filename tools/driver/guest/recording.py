"""Takes a program's reference trace: with QEMU's plugin if it can, or else by traps."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from .. import Options, home
from ..failure import Failure, note
from ..results.result import Result
from .boot import NeverStarted
from .kernel_run import Setting, measure, program_job
from .link import Streams
from .machine import MIN_FRAMES, Job, Plugin, ample_frames
from .streams import to_descriptor
from .workload import Workload, bundled_programs

MIN_WINDOW = MIN_FRAMES
HEADER = "# faultline-trace 1\n# window {window}\n"
BINARY_ENDINGS = (".fltrace", ".fltrace.gz")
ENDINGS = (*BINARY_ENDINGS, ".gz")  # all that change how a trace is stored


def with_ample_frames(options: Options, program: Workload, setting: Setting) -> Setting:
    """
    A page that mremap moves keeps its name in the trace only while it is resident, and a new name
    would look like one more fault. So a program gets ample frames, unless it is a bundled one,
    which never calls mremap.
    """
    if not program.root and program.name in bundled_programs():
        return setting
    return setting._replace(frames=ample_frames(program_job(options, program, setting)))


def recording_job(options: Options, program: Workload, setting: Setting, window: int) -> Job:
    job = program_job(options, program, setting)
    return job._replace(words=[f"record={window}", *job.words])


@contextmanager
def filtered(command: list[str | Path], output: int | None = None) -> Iterator[int]:
    """A pipe to a command that saves the trace. If it fails, that is why the recording did."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE,
                          start_new_session=True) as writer:
        assert writer.stdin
        try:
            yield writer.stdin.fileno()
        except BaseException as failure:
            if writer.poll() is None and not isinstance(failure, BrokenPipeError):
                writer.terminate()
                raise
        complaint = writer.communicate()[1]
    if writer.returncode:
        reason = complaint.decode(errors="replace").strip().removeprefix("faultline: ")
        raise Failure(f"cannot save the trace: {reason or f'status {writer.returncode}'}")


@contextmanager
def trace_writer(path: Path) -> Iterator[int]:
    """A descriptor that takes the trace as text. The file's name says how it is stored."""
    if path.name.endswith(BINARY_ENDINGS):
        with filtered([home.built(home.SIMULATOR), "convert", f"--output={path}", "-"]) as pipe:
            yield pipe
        return
    with open(path, "wb") as file:
        if path.name.endswith(".gz"):
            with filtered(["gzip", "-1n"], file.fileno()) as pipe:
                yield pipe
        else:
            yield file.fileno()


def watch_with_plugin(job: Job, setting: Setting, streams: Streams, trace: int) -> Result:
    if sys.platform != "linux":
        raise NeverStarted("the plugin needs a Linux host")
    home.built(home.RECORDER)
    with open(os.memfd_create("faultline-ram"), "rb") as ram:
        return measure(job._replace(plugin=Plugin(ram.fileno(), trace)), setting, streams)


def record(options: Options, program: Workload, setting: Setting, window: int, streams: Streams,
           path: Path) -> Result:
    """The trace goes to the file as it comes, so a long one takes no more memory."""
    job = recording_job(options, program, setting, window)
    with trace_writer(path) as trace:
        write = to_descriptor(trace)
        write(HEADER.format(window=window).encode())
        streams, refusal = streams._replace(trace=write), None
        if options.recorder != "traps":
            try:
                return watch_with_plugin(job, setting, streams, trace)
            except NeverStarted as failure:
                if options.recorder == "plugin":
                    raise
                refusal = failure
        result = measure(job, setting, streams)
    if refusal:
        note("recorded by traps, which is slow: this QEMU refuses the plugin, and "
             "--recorder plugin shows why")
    return result
