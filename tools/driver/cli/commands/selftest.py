"""faultline selftest"""

import re

from ... import Options
from ...failure import Failure
from ...guest import machine, streams
from ...guest.boot import boot
from ...guest.link import Streams

SWAP_PAGES = 4096


def check_plan(tap: str) -> None:
    """A test that never ran has not passed."""
    plan = re.search(r"^1\.\.(\d+)$", tap, re.MULTILINE)
    passed = len(re.findall(r"^ok \d+", tap, re.MULTILINE))
    if not plan or not passed or passed != int(plan[1]):
        raise Failure(f"{passed} tests passed, of {plan[1] if plan else 'none'} planned", 1)


def main(options: Options) -> int:
    machine.check_ready(options)
    tap = bytearray()

    def show(data: bytes) -> None:
        tap.extend(data)
        streams.to_descriptor(1)(data)

    boot(machine.Job(options, ["selftest"], swap_needed=SWAP_PAGES), Streams(log=show))
    check_plan(tap.decode(errors="replace"))
    return 0
