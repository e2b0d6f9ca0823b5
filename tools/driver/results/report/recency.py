"""What a log tells of one policy instance: its pages in order of last use, and its values."""

from collections import OrderedDict
from itertools import islice
from operator import indexOf


class Instance:
    """
    After a copy on write two resident pages can have one name, and the log does not say which it
    means. A hit is then taken to be on the newer, and the one that leaves to be the older.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.values: dict[str, str] = {}
        self.accessed: list[int] = []  # the pages hit since its last fault
        self.shared_names = 0

        self._queue: OrderedDict[int, int] = OrderedDict()  # pages by ticket; position 1 is last
        self._tickets: dict[int, list[int]] = {}  # by page, oldest first
        self._issued = 0

    def __len__(self) -> int:
        return len(self._queue)

    def hit(self, pages: list[int]) -> None:
        self.accessed += pages
        move, tickets = self._queue.move_to_end, self._tickets
        for page in pages:
            move(tickets[page][-1])

    def insert(self, page: int) -> None:
        self._issued += 1
        self._queue[self._issued] = page
        self.shared_names += page in self._tickets
        self._tickets.setdefault(page, []).append(self._issued)

    def remove(self, page: int) -> None:
        del self._queue[self._tickets[page].pop(0)]
        if self._tickets[page]:
            self.shared_names -= 1
        else:
            del self._tickets[page]

    def position(self, page: int) -> int:
        ticket = self._tickets[page][0]
        if ticket == next(iter(self._queue)):
            return len(self)
        return indexOf(reversed(self._queue), ticket) + 1

    def front(self, count: int) -> list[int]:
        return list(islice(reversed(self._queue.values()), count))

    def back(self, count: int) -> list[int]:
        return list(islice(self._queue.values(), count))[::-1]
