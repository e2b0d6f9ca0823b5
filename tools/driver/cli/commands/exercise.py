"""faultline exercise"""

import sys

from ... import Options, simulator
from ..options.common import PLAN, flags
from ..options.simulation import DRAWING, EXERCISE


def main(options: Options) -> int:
    sys.stdout.writelines(simulator.lines(["exercise", *flags(options, PLAN | EXERCISE | DRAWING)]))
    return 0
