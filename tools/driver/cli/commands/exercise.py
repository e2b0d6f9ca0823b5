"""faultline exercise"""

import sys

from ... import Options, simulator
from ..options.simulation import DRAWING, EXERCISE, flags


def main(options: Options) -> int:
    sys.stdout.writelines(simulator.lines([
        "exercise", *simulator.plan_flags(options.policy, options.frames),
        *flags(options, EXERCISE | DRAWING)]))
    return 0
