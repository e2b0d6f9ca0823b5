"""What a log of version 2 tells of the pages that are read ahead, and of those that are cleaned."""

from itertools import islice
from typing import Iterable, NamedTuple

from .events import PageNames

MAX_NAMED = 24  # in one row of the stepper


class Pages:
    """How many pages something happened to, and the first few of them."""

    def __init__(self, pages: Iterable[int] = (), count: int = 0) -> None:
        self.named, self.count = list(islice(pages, MAX_NAMED)), count

    def add(self, page: int) -> None:
        self.count += 1
        if len(self.named) < MAX_NAMED:
            self.named.append(page)


class Transfers(NamedTuple):
    """Of one step: the pages that waited at its choice, and what else happened before the next."""

    waiting: Pages
    ahead: Pages
    wasted: Pages
    cleaned: Pages

    @classmethod
    def empty(cls) -> "Transfers":
        return cls(Pages(), Pages(), Pages(), Pages())

    def as_json(self, name: PageNames) -> dict[str, tuple[int, list[str]]]:
        return {kind: (pages.count, [name(page) for page in pages.named])
                for kind, pages in self._asdict().items() if pages.count}


class Waiting:
    """The pages that wait, oldest first. As with resident pages, two can have one name."""

    def __init__(self) -> None:
        self._copies: dict[int, int] = {}
        self._count = 0

    def add(self, page: int) -> None:
        self._copies[page] = self._copies.get(page, 0) + 1
        self._count += 1

    def remove(self, page: int) -> None:
        self._copies[page] -= 1
        self._count -= 1
        if not self._copies[page]:
            del self._copies[page]

    def now(self) -> Pages:
        return Pages(self._copies, self._count)
