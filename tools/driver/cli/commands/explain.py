"""faultline explain"""

import sys

from ... import Options, simulator
from ..options.simulation import DRAWING, SCENARIO, VIEW, flags


def main(options: Options) -> int:
    sys.stdout.writelines(simulator.lines([
        "explain", *simulator.plan_flags(options.policy, options.frames),
        *simulator.scope_flags(options), *flags(options, VIEW | SCENARIO | DRAWING),
        *simulator.trace_flags(options), "--", options.trace]))
    return 0
