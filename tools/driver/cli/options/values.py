"""Reads the values of options. Each reader says what to give in place of a bad value."""

import argparse
import re
from fractions import Fraction
from typing import Callable

from ...sizes import Percentage, Size

MAX_FRAMES = 1 << 31
MAX_SIZES = 10000
MAX_PERCENT = 1000
PERCENTAGE = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,3})?) ?%")
TIME = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,9})?) ?([num\u00b5\u03bc]?s)?")
MICROSECONDS = {"ns": Fraction(1, 1000), "ms": Fraction(1000), "s": Fraction(10 ** 6)}


class Written(str):
    """The name of a file that an option writes. cli/paths.py checks each before any work."""


def items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 20 and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(
                f"bad value {text!r}; give a whole number from {low} to {high}")
        return int(text)
    return read


def microseconds(low: int, high: int) -> Callable[[str], int]:
    """A bare number, or one with a unit."""
    def read(text: str) -> int:
        found = TIME.fullmatch(text.lower())
        value = Fraction(found[1]) * MICROSECONDS.get(found[2], 1) if found else None
        if value is None or value % 1 or not low <= value <= high:
            raise argparse.ArgumentTypeError(f"bad value {text!r}; give a whole number of "
                                             f"microseconds from {low} to {high}, as in 50 or 8ms")
        return int(value)
    return read


def seconds(text: str) -> float:
    try:
        if 0 < (value := float(text.removesuffix("s"))) <= 1e6:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"bad value {text!r}; give seconds, above 0 and up to 1000000")


def refuse_near_miss(text: str) -> None:
    """Suggests the spelling of what was probably meant as a range, or as one large number."""
    if found := re.fullmatch(r"(\d{1,9}) ?(?:[-:\u2013]|\.\.\.?|to) ?(\d{1,9})", text):
        first, last = sorted(map(int, found.groups()))
        steps = next((count for count in (8, 10, 9, 7, 6, 5, 4) if (last - first) % count == 0), 8)
        step = (last - first) // steps if last - first > 16 else 1
        raise argparse.ArgumentTypeError(
            f"bad range {text!r}; give first:last:step. Did you mean {first}:{last}:{step}?")
    if re.fullmatch(r"[1-9]\d{0,2},0\d\d", text):
        raise argparse.ArgumentTypeError(
            f"a comma separates sizes in {text!r}. Did you mean {text.replace(',', '')}?")


def numbers_in(item: str, highest: int, lengths: tuple[int, ...], advice: str) -> range:
    """One number, first:last or first:last:step, as far as `lengths` allows so many parts."""
    numbers = [whole_number(1, highest)(part) for part in item.split(":")]
    first, last = numbers[0], numbers[:2][-1]
    if len(numbers) not in lengths or first > last:
        raise argparse.ArgumentTypeError(f"bad range {item!r}; give {advice}")
    return range(first, last + 1, *numbers[2:])


def percentages_in(item: str) -> list[Percentage]:
    """One, or first:last:step."""
    parts = [PERCENTAGE.fullmatch(part.strip()) for part in item.split(":")]
    numbers = [int(Fraction(part[1]) * Percentage.ONE) for part in parts if part]
    if (len(numbers) != len(parts) or len(parts) not in (1, 3) or numbers[0] > numbers[:2][-1]
            or not 0 < min(numbers) <= max(numbers) <= MAX_PERCENT * Percentage.ONE):
        raise argparse.ArgumentTypeError(
            f"bad percentage {item!r}; give one above 0 and up to {MAX_PERCENT}, as in 25%, or "
            "first:last:step, as in 10%:90%:10%")
    return [Percentage(number) for number in
            range(numbers[0], numbers[:2][-1] + 1, *numbers[2:])[:MAX_SIZES + 1]]


def sizes(text: str) -> list[Size]:
    found: list[Size] = []
    refuse_near_miss(text)
    for item in items(text):
        if "%" in item:
            found += percentages_in(item)
            continue
        refuse_near_miss(item)
        found += numbers_in(item, MAX_FRAMES, (1, 3),
                            "first:last:step with first <= last, as in 100:800:100")[:MAX_SIZES + 1]
    if len(found) > MAX_SIZES:
        raise argparse.ArgumentTypeError(f"too many sizes; give at most {MAX_SIZES}")
    return list(dict.fromkeys(found))


def scopes(text: str) -> list[str]:
    for name in items(text):
        if name not in ("global", "partitioned"):
            raise argparse.ArgumentTypeError(
                f"unknown scope {name!r}; choose global or partitioned")
    return list(dict.fromkeys(items(text)))


def shares(text: str) -> list[int]:
    """The kernel knows the other limits."""
    return [whole_number(1, MAX_FRAMES)(item) for item in items(text)]


def chart_name(text: str) -> Written:
    if not text.lower().endswith((".svg", ".pdf", ".png")):
        raise argparse.ArgumentTypeError(f"the name {text!r} must end in .svg, .pdf or .png")
    return Written(text)
