"""faultline convert, exercise, explain and policies, which the simulator carries out alone."""

import os
import sys

from ... import Options, home, simulator
from ..arguments import COMMANDS
from ..options.common import flags


def main(options: Options) -> int:
    command = COMMANDS[options.command]
    trace = ["--", options.trace] if command.operands else []
    words = [options.command, *flags(options, command.options), *trace]
    if options.command == "convert":
        # The simulator takes this process's place, so that it gets any signal and can tidy up.
        os.execv(home.built(home.SIMULATOR), [home.SIMULATOR, *words])
    sys.stdout.writelines(simulator.lines(words))
    return 0
