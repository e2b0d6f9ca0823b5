"""make bench-sweep: one comparison on BusyBox's bzip2, by the two engines in turns."""

from statistics import median

from driver import home
from driver.jobs import inputs

from ..tables import publish
from .beside_release import COMMANDS, DEFAULT_BYTES, time_command
from .timing import conditions, short, whole_number

SWEEP = COMMANDS[-1]


def main() -> None:
    rounds, size = whole_number("ROUNDS", 1, 1), whole_number("BYTES", 2, DEFAULT_BYTES)
    with home.scratch() as folder:
        (folder / "text").write_bytes(inputs.text(size))
        # The short run comes before and after the long one, so that both meet the host's moods.
        turns = [[time_command(home.ROOT, f"{SWEEP} --engine {engine}", folder).seconds
                  for engine in ("one-pass", "live", "one-pass")] for _ in range(rounds)]
    live = median(turn[1] for turn in turns)
    one_pass = median(seconds for turn in turns for seconds in turn[::2])
    publish("the two engines", [["command", "live, s", "one-pass, s", "times as fast"],
                                [f"`{SWEEP}`", short(live), short(one_pass),
                                 f"{live / one_pass:.1f}"]], 1,
            f"The input is {size:,} bytes. {conditions(rounds)}")
