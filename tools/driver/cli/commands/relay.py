"""faultline convert, exercise, explain and policies, which the simulator carries out alone."""

import sys

from ... import Options, home, simulator
from ...guest.streams import to_standard_output
from ...saving import files
from ..arguments import COMMANDS
from ..options.common import flags
from ..options.traces import TRACE


def convert(options: Options) -> None:
    words = [*simulator.conversion(options.output), *flags(options, TRACE), "--", options.trace]
    with files.replacing(options.output) as file:
        list(simulator.lines(words, stdout=file))


def main(options: Options) -> int:
    if options.command == "convert":
        convert(options)
        return 0
    command = COMMANDS[options.command]
    words = (["modules"] if options.lists_modules
             else [options.command, *flags(options, command.options)])
    if not options.answer:
        sys.stdout.writelines(simulator.lines(words + ["--", options.trace] if command.operands
                                              else words))
        return 0
    with home.scratch() as folder, files.replacing(options.answer) as file:
        question = "".join(simulator.lines([*words, f"--answer={folder}/answer"], quiet=True))
        to_standard_output(question.encode())
        file.write((folder / "answer").read_bytes())
    return 0
