"""What --max-faults allows a row."""

from typing import NamedTuple


class FaultLimit(NamedTuple):
    number: int
    is_times_lru: bool  # and not a number of faults

    def __str__(self) -> str:
        return f"{self.number:,} " + ("times lru's faults" if self.is_times_lru else "faults")
