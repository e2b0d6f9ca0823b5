"""faultline convert"""

import os

from ... import Options, home
from ..options.common import flags
from ..options.traces import TRACE


def main(options: Options) -> int:
    # The simulator takes this process's place, so that it gets any signal and can tidy up.
    simulator = str(home.built(home.SIMULATOR))
    os.execv(simulator, [simulator, "convert", *flags(options, TRACE),
                         f"--output={options.output}", "--", options.trace])
