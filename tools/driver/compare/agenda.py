"""The order of a comparison's work, and the order of its rows, which is the same at every run."""

from typing import NamedTuple

from ..guest.kernel_run import Setting
from ..results.result import Result


class Item(NamedTuple):
    """One run in the kernel. With no setting, it is the optimum for all of the sizes."""

    workload: int
    setting: Setting | None

    def is_baseline(self) -> bool:
        return bool(self.setting and (self.setting.policy, self.setting.scope) == ("lru", "global"))

    def size(self) -> tuple[int, int | None] | None:
        return self.setting and (self.setting.frames, self.setting.copies)

    def group(self) -> tuple[object, ...] | None:
        """Rows of one group are compared with each other."""
        return self.setting and (self.workload, self.size(), self.setting.read_ahead)


def starting_order(items: list[Item]) -> list[int]:
    """
    For each workload: its first size, so that rows appear soon, and then the longest work first, so
    that no core is idle at the end. The optimum is longest, and then the fewest frames for a copy.
    """
    first_size = {item.workload: item.size() for item in reversed(items)}

    def rank(index: int) -> tuple[int, int, float]:
        workload, setting = items[index]
        if not setting:
            return workload, 1, 0
        if items[index].size() == first_size[workload]:
            return workload, 0, 0
        return workload, 2, setting.frames / (setting.copies or 1)

    return sorted(range(len(items)), key=rank)


def rows_needed(items: list[Item], is_whole: bool) -> list[int]:
    """
    For each item, how many must have ended before its row is printed. A row needs LRU's, and a
    table starts with the rows of two policies, which settle its columns. If `is_whole`, it needs
    all of its workload's.
    """
    last = {item.workload: index for index, item in enumerate(items)}
    first = {item.workload: index for index, item in reversed(list(enumerate(items)))}
    baseline = {item.group(): index for index, item in enumerate(items) if item.is_baseline()}
    modules = len({item.setting.read_ahead for item in items if item.setting})
    needed = []
    for index, item in enumerate(items):
        second = min(first[item.workload] + modules, last[item.workload])
        needed.append(1 + (last[item.workload] if is_whole else max(
            index, baseline.get(item.group(), 0), second if items[second].setting else 0)))
    return needed


class Agenda:
    """Takes results as they come, and gives them back in the order of `items`."""

    def __init__(self, items: list[Item], is_whole: bool) -> None:
        self.items = items
        self.needed = rows_needed(items, is_whole)
        self.results: dict[int, list[Result]] = {}
        self.ended = self.given = 0  # of the leading items

    def add(self, index: int, results: list[Result]) -> list[int]:
        """Returns the items whose rows can now be printed."""
        self.results[index] = results
        while self.ended in self.results:
            self.ended += 1
        start = self.given
        while self.given < self.ended and self.needed[self.given] <= self.ended:
            self.given += 1
        return list(range(start, self.given))

    def rest(self) -> list[int]:
        """Those that have ended but were waiting for others, which will now never come."""
        return sorted(index for index in self.results if index >= self.given)
