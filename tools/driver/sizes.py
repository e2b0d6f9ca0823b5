"""A size of memory as --frames gives it: a number of frames, or a percentage of some pages."""

from dataclasses import dataclass
from typing import ClassVar, Sequence


@dataclass(frozen=True)
class Percentage:
    ONE: ClassVar[int] = 1000  # as PLAN_ONE_PERCENT in the simulator
    parts: int

    def of(self, pages: int) -> int:
        return pages * self.parts // (100 * self.ONE)

    def __str__(self) -> str:
        return f"{self.parts / self.ONE:.7g}%"


Size = int | Percentage


def has_percentages(sizes: Sequence[Size] | None) -> bool:
    return any(isinstance(size, Percentage) for size in sizes or [])
