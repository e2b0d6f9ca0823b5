"""faultline record"""

import os

from ... import Options, home
from ...failure import Failure, note
from ...guest import machine, streams
from ...guest.copy_out import Returned
from ...guest.recording import MIN_WINDOW, for_recording, record
from ...jobs import launch
from ...results.result import has_threads
from ...saving import files
from .run import PASS_THROUGH, check_one_run, only_setting


def programs_output(options: Options) -> streams.Sink:
    """A job's is of no interest, and is often binary. Nor may any be mixed into the trace."""
    if options.job:
        return streams.discard
    is_shared = files.descriptor_named(options.output) == 1
    return PASS_THROUGH.error if is_shared else PASS_THROUGH.output


def main(options: Options) -> int:
    if options.output == "-":
        raise Failure("standard output is the program's; give -o a file")
    check_one_run(options)
    machine.check_ready(options)
    with home.scratch() as folder:
        program = launch.prepare(options, folder / "job.tar")
        setting, source = only_setting(options, program)
        if not options.frames:
            setting = for_recording(options, program, setting)
        window = options.window or MIN_WINDOW
        returned = Returned(program.outputs)
        ends = PASS_THROUGH._replace(input=source, output=programs_output(options), files=returned)
        result = record(options, program, setting, window, ends, options.output)
    note(f"recorded with a window of {window} pages in {os.path.abspath(options.output)}")
    if has_threads(result):
        note("it ran several threads; under another policy they could take turns in another order, "
             "so what is simulated from this trace is an estimate, and opt is no bound")
    status = returned.save()
    return result["exit_status"] or status
