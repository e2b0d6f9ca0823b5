"""Takes a program's reference trace: with QEMU's plugin if it can, or else by traps."""

import errno
import os
import subprocess
import sys
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Iterator

from .. import Options, children, home, simulator
from ..failure import note
from ..results.result import Result
from ..saving import files
from .boot import NeverStarted
from .kernel_run import Setting, measure, program_job
from .link import Streams
from .machine import MIN_FRAMES, Job, Plugin, ample_frames
from .streams import to_descriptor
from .workload import Workload, bundled_programs

MIN_WINDOW = MIN_FRAMES
HEADER = "# faultline-trace 2\n# window {window}\n"
BINARY_ENDINGS = (".fltrace", ".fltrace.gz")


def with_ample_frames(options: Options, program: Workload, setting: Setting) -> Setting:
    return setting._replace(frames=ample_frames(program_job(options, program, setting)))


def for_recording(options: Options, program: Workload, setting: Setting) -> Setting:
    """
    A page that mremap moves keeps its name in the trace only while it is resident, and a new name
    would look like one more fault. So a program gets ample frames, unless it is a bundled one,
    which never calls mremap.
    """
    if not program.root and program.name in bundled_programs():
        return setting
    return with_ample_frames(options, program, setting)


def recording_job(options: Options, program: Workload, setting: Setting, window: int) -> Job:
    job = program_job(options, program, setting)
    return job._replace(words=[f"record={window}", *job.words])


@contextmanager
def filtered(command: list[str | Path], file: IO[bytes]) -> Iterator[int]:
    """A pipe to a command that writes the file. If it fails, that is why the recording did."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file, stderr=subprocess.PIPE,
                          start_new_session=True, restore_signals=False) as writer:
        assert writer.stdin
        try:
            yield writer.stdin.fileno()
        except BaseException as failure:
            if not (isinstance(failure, OSError) and failure.strerror == os.strerror(errno.EPIPE)):
                writer.kill()
                raise
        complaint = writer.communicate()[1].decode(errors="replace").strip()
    if writer.returncode:
        raise OSError(errno.EIO, complaint.rpartition(": ")[2]
                      or f"its writer {children.ending(writer.returncode)}")


def trace_writer(file: IO[bytes], name: str) -> AbstractContextManager[int]:
    """A descriptor that takes the trace as text. The file's name says how it is stored."""
    if name.endswith(BINARY_ENDINGS):
        return filtered(simulator.command([*simulator.conversion(name), "-"]), file)
    return filtered(["gzip", "-1n"], file) if name.endswith(".gz") else nullcontext(file.fileno())


def watch_with_plugin(job: Job, setting: Setting, streams: Streams, trace: int | None,
                      feed: int | None = None) -> Result:
    if sys.platform != "linux":
        raise NeverStarted("the plugin needs a Linux host")
    home.built(home.RECORDER)
    with open(os.memfd_create("faultline-ram"), "rb") as ram:
        return measure(job._replace(plugin=Plugin(ram.fileno(), trace, feed)), setting, streams)


def record(options: Options, program: Workload, setting: Setting, window: int, streams: Streams,
           path: str | Path) -> Result:
    """The trace goes to the file as it comes, so a long one takes no more memory."""
    job = recording_job(options, program, setting, window)
    with files.replacing(path) as file, trace_writer(file, str(path)) as trace:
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
