"""The numbers of frames that a program is run in. A percentage needs a first run to settle it."""

from typing import Sequence

from .. import Options
from ..failure import Failure, note
from ..jobs import JOBS
from ..sizes import Size, has_percentages
from .kernel_run import Setting, run_program
from .link import Streams
from .machine import MIN_FRAMES
from .recording import with_ample_frames
from .streams import Source
from .workload import Workload

DEFAULT_FRAMES = 1024


def check(options: Options, sizes: Sequence[Size]) -> None:
    for size in sizes:
        if isinstance(size, int) and size < MIN_FRAMES:
            raise Failure(f"--frames {size} is too few for a program; give {MIN_FRAMES} or more")
        if isinstance(size, int) and sum(options.shares or []) > size:
            raise Failure(f"the shares add up to {sum(options.shares)}, but there are only "
                          f"{size} frames")


def frames_filled(options: Options, program: Workload, source: Source) -> int:
    """The most that it holds at once, when it has all that it wants."""
    setting = with_ample_frames(options, program, Setting("fifo", MIN_FRAMES, "global"))
    return run_program(options, program, setting, Streams(source))["peak_frames"]


def settle(sizes: list[Size], name: str, filled: int) -> list[int]:
    frames = [size if isinstance(size, int) else size.of(filled) for size in sizes]
    if too_few := [str(size) for size, count in zip(sizes, frames) if count < MIN_FRAMES]:
        text = (f"{name} fills {filled} frames, and {', '.join(too_few)} of that is too few for a "
                f"program, which needs {MIN_FRAMES}")
        if len(too_few) == len(sizes):
            raise Failure(text)
        note(f"skipped: {text}")
    return [count for count in dict.fromkeys(frames) if count >= MIN_FRAMES]


def of(options: Options, program: Workload, source: Source) -> list[int]:
    sizes = options.frames or [JOBS[program.name].frames if options.job else DEFAULT_FRAMES]
    if has_percentages(sizes):
        sizes = settle(sizes, program.name, frames_filled(options, program, source))
    check(options, sizes)
    return sizes
