"""Lays out rows of cells as text. The first row is the heading."""

from typing import Sequence

Rows = Sequence[Sequence[str]]


def widths_of(rows: Rows) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows)]


def padded(rows: Rows, is_right: list[bool], widths: list[int]) -> list[list[str]]:
    return [[cell.rjust(width) if right else cell.ljust(width)
             for cell, right, width in zip(row, is_right, widths)] for row in rows]


def columns(rows: Rows, left: int = 1, widths: list[int] | None = None) -> str:
    """The first `left` columns are aligned to the left, and the others to the right."""
    widths = widths or widths_of(rows)
    return "\n".join("   ".join(row).rstrip()
                     for row in padded(rows, [i >= left for i in range(len(widths))], widths))


def markdown(rows: Rows, left: int | None = None) -> str:
    """
    The first `left` columns are words, and the others figures. With no `left`, the last row shows
    which are figures, and the cells are padded, so that the table reads well on a terminal too.
    """
    if left is None:
        widths = [max(3, width) for width in widths_of(rows)]
        is_right = [cell.endswith("%") or cell.isdigit() for cell in rows[-1]]
        rules = [f" {'-' * (width - 1)}{'-:'[right]} " for width, right in zip(widths, is_right)]
        rows = padded(rows, is_right, widths)
    else:
        rules = ["---"] * left + ["--:"] * (len(rows[0]) - left)
    heading, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([heading, f"|{'|'.join(rules)}|", *body])
