"""faultline explain"""

import sys

from ... import Options, simulator
from ..options.common import PLAN, SCOPE, flags
from ..options.simulation import DRAWING, SCENARIO, VIEW
from ..options.traces import TRACE


def main(options: Options) -> int:
    given = flags(options, PLAN | SCOPE | VIEW | SCENARIO | DRAWING | TRACE)
    sys.stdout.writelines(simulator.lines(["explain", *given, "--", options.trace]))
    return 0
