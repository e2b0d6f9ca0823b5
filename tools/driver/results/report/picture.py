"""The README's picture, for `make picture`: the maps of an event log's runs, side by side."""

import argparse
from pathlib import Path

from ...failure import Failure
from ...saving import files
from . import gnuplot
from .axes import Axes
from .events import read_sections
from .gnuplot import Plot
from .history import History
from .pagemap import make_maps


def draw_picture(log: Path) -> str:
    histories = [History(section, steps_allowed=0) for section in read_sections(log, "")]
    if not histories:
        raise Failure(f"{log}: the event log is empty")
    maps, busy = make_maps(histories, Axes(histories, references=0))
    plot = Plot(width=gnuplot.WIDTH * len(maps))
    plot.add(f"set multiplot layout 1,{len(maps)}")
    for pagemap in maps:
        pagemap.add_to(plot, busy)
    plot.add("unset multiplot")
    return plot.draw("Pages against time").svg


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("svg", type=Path)
    arguments = parser.parse_args()
    try:
        files.save(arguments.svg, draw_picture(arguments.log))
    except (Failure, OSError) as error:
        parser.exit(2, f"picture: {error}\n")


if __name__ == "__main__":
    main()
