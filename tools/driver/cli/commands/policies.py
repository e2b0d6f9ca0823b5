"""faultline policies"""

import sys

from ... import Options, simulator


def main(options: Options) -> int:
    sys.stdout.writelines(simulator.lines(["policies"]))
    return 0
