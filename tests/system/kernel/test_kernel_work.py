"""Ten times the size takes at most 15 times the work, which is counted in instructions."""

import pytest

from kernel_runs import PROGRAMS, faultline

SMALL = 300  # pages


def growth(words_for):
    """`words_for` gives what follows `run` for a size. Its program prints its instructions."""
    small, large = (int(faultline("run", *words_for(size), check=True).stdout)
                    for size in (SMALL, 10 * SMALL))
    print(f"{small} and {large} instructions: x{large / small:.1f}")
    assert large > 5 * small  # or they are not being counted
    return large / small


@pytest.mark.parametrize("how, frames_per_page", [
    ("shared", 3), ("private", 3), ("private", 0.5), ("read", 3), ("at-once", 3),
    ("to-and-fro", 3)])
def test_cutting_a_mapped_file(how, frames_per_page):
    assert growth(lambda pages: ["--frames", int(pages * frames_per_page), "--",
                                 PROGRAMS / "cut_file", how, pages]) <= 15
