"""The axes that runs side by side share: time across, and pages up."""

from itertools import groupby
from typing import Sequence

from .events import SPACE_SHIFT, PageNames
from .gnuplot import Plot
from .history import History

MAX_COLUMNS, MAX_ROWS = 300, 180


class Axes:
    """
    A trace's clock is its references. The kernel cannot count those, so its clock is its faults,
    and the first uses of pages that were read ahead.
    Pages go in order of address, and those that no run touched take no room.
    """

    def __init__(self, histories: list[History], references: int) -> None:
        self.counts_references = all(history.has_references for history in histories)
        self.has_first_uses = any(history.first_uses for history in histories)
        self.duration = max(1, references if self.counts_references else 0,
                            *(self.times(history)[-1] for history in histories))
        self.columns = min(self.duration, MAX_COLUMNS)

        self.pages = sorted({page for history in histories
                             for marks in (history.faults, history.arrivals, history.read_ahead,
                                           history.cleaned) for page in marks.pages}) or [0]
        self.rows = min(len(self.pages), MAX_ROWS)
        self.rank = {page: rank for rank, page in enumerate(self.pages)}
        self.row = {page: rank * self.rows // len(self.pages) for page, rank in self.rank.items()}
        self.areas = {page: area for history in histories for page, area in history.areas.items()}
        self.name = PageNames(histories[0].base,
                              self.pages[0] >> SPACE_SHIFT != self.pages[-1] >> SPACE_SHIFT)

    @property
    def clock(self) -> str:
        return ("references" if self.counts_references else
                "faults and first uses" if self.has_first_uses else "faults")

    def area_spans(self) -> list[tuple[str, range]]:
        """Each run of pages in one area, such as the heap, and their ranks."""
        spans, start = [], 0
        for area, pages in groupby(self.pages, key=self.areas.get):
            ranks = range(start, start + len(list(pages)))
            spans += [(area, ranks)] if area else []
            start = ranks.stop
        return spans

    def times(self, history: History) -> Sequence[int]:
        """By the number of a miss."""
        return history.references if self.counts_references else range(history.miss_count + 1)

    def columns_of(self, history: History) -> list[int]:
        """By the number of a miss."""
        return [max(0, time - 1) * self.columns // self.duration for time in self.times(history)]

    def last_column(self, history: History) -> int:
        end = self.duration if self.counts_references else max(1, history.miss_count)
        return (end - 1) * self.columns // self.duration

    def set_time_axis(self, plot: Plot) -> int:
        """Returns the axis's unit."""
        unit = plot.count_axis("x", f"time, in {self.clock}", self.duration)
        plot.add(f"set xrange [{0.5 / unit}:{(self.duration + 0.5) / unit}]")
        return unit

    def column_edge(self, column: float) -> float:
        return 0.5 + column * self.duration / self.columns
