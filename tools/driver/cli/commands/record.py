"""faultline record"""

import os
import shutil
from pathlib import Path

from ... import Options, home
from ...failure import Failure, note
from ...guest import machine
from ...guest.copy_out import Returned
from ...guest.recording import ENDINGS, MIN_WINDOW, record, with_ample_frames
from ...jobs import launch
from ...results import output
from .run import PASS_THROUGH, only_setting


def save(trace: Path, destination: str) -> None:
    with open(trace, "rb") as source, open(destination, "wb") as file:
        shutil.copyfileobj(source, file, 1 << 20)


def main(options: Options) -> int:
    if options.output is None:
        if len(options.outputs) != 1:
            raise Failure("give the trace's name with -o TRACE")
        options.output, options.outputs = options.outputs[0], []  # with no -o, --output means it
    if options.output == "-":
        raise Failure("standard output is the program's; give -o a file")
    setting = only_setting(options)
    output.check_destinations(options)
    machine.check_ready(options)
    # The destination is written last, so that a run that fails leaves an older trace whole.
    with home.scratch() as folder:
        program = launch.prepare(options, folder / "job.tar")
        if not options.frames:
            setting = with_ample_frames(options, program, setting)
        window = options.window or MIN_WINDOW
        trace = folder / ("trace" + next(filter(options.output.endswith, ENDINGS), ""))
        files = Returned(program.outputs)
        result = record(options, program, setting, window, PASS_THROUGH._replace(files=files),
                        trace)
        save(trace, options.output)
    note(f"recorded with a window of {window} pages in {os.path.abspath(options.output)}")
    status = files.save()
    return result["exit_status"] or status
