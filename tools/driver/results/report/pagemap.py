"""The map of pages against time: which were resident, and where faults and evictions fell."""

from collections import Counter
from itertools import accumulate
from typing import Iterator

from . import gnuplot
from .axes import MAX_ROWS, Axes
from .gnuplot import Chart, Plot, run_title, shortened
from .history import History, Marks
from .results import evenly

MAX_SYMBOLS = 150  # so few faults are drawn one by one
MAX_AREA_LABELS = 16  # that fit beside a map
SHARP_SIZE = 530  # pixels across
SHADES = 4  # few, so that the picture compresses well

WHITE, RESIDENT = "#ffffff", "#d9dde1"
FAULT, EVICTION, BOTH = gnuplot.BLUE, gnuplot.ORANGE, "#2b1a3d"
WAITING, FIRST_USE, WASTED, CLEANED = "#c3ecc0", gnuplot.GREEN, "#b5338a", gnuplot.SKY
BOX = "keyentry with boxes fillstyle solid noborder linecolor rgb"

Cells = Counter[int]  # by row * columns + column


def channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def blend(under: bytes, over: bytes, share: float) -> bytes:
    return bytes(round(a + (b - a) * share) for a, b in zip(under, over))


def enlarge(pixels: list[bytes], columns: int, rows: int) -> tuple[bytes, int, int]:
    """Viewers smooth an image as they scale it, so a coarse grid gets several pixels a cell."""
    across, up = max(1, SHARP_SIZE // columns), max(1, SHARP_SIZE * 2 // 3 // rows)
    lines = (b"".join(pixel * across for pixel in pixels[start:start + columns])
             for start in range(0, len(pixels), columns))
    return b"".join(line * up for line in lines), columns * across, rows * up


def area_labels(axes: Axes) -> list[tuple[str, float]]:
    """
    Names and their heights, as ranks. Every area is named at its longest run, and other long runs
    are too. Names that would touch are moved apart, since code and stack are often a page or two.
    """
    total = len(axes.pages)
    room = total / MAX_AREA_LABELS
    chosen: list[tuple[str, range]] = []
    for area, ranks in sorted(axes.area_spans(), key=lambda span: -len(span[1])):
        if len(ranks) > 2 * room or all(area != other for other, _ in chosen):
            chosen.append((area, ranks))
    chosen.sort(key=lambda span: span[1].start)

    labels, least = [], -0.5
    for index, (area, ranks) in enumerate(chosen[:MAX_AREA_LABELS]):
        most = total - 0.5 - room * (len(chosen) - 1 - index)
        height = max(least, min((ranks.start + ranks.stop - 1) / 2, most))
        labels.append((area, height))
        least = height + room
    return labels


def name_areas(plot: Plot, axes: Axes) -> None:
    """On the right-hand axis, with a mark at each border."""
    if labels := area_labels(axes):
        tics = [f"{plot.text(shortened(area, 12))} {height:.3f}" for area, height in labels]
        borders = {ranks.start * MAX_ROWS // len(axes.pages): f"'' {ranks.start - 0.5} 1"
                   for _, ranks in axes.area_spans()[1:]}
        plot.add(f"set y2range [-0.5:{len(axes.pages) - 0.5}]",
                 f"set y2tics out scale 0,1 ({', '.join([*tics, *borders.values()])})")


class PageMap:
    def __init__(self, history: History, axes: Axes, with_symbols: bool) -> None:
        self.history, self.axes, self.with_symbols = history, axes, with_symbols
        self._columns = axes.columns_of(history)
        self.faults = self._count(history.faults)
        self.evictions = self._count(history.evictions)
        self.first_uses, self.wasted = self._count(history.first_uses), self._count(history.wasted)
        self.cleaned = self._count(history.cleaned)

    def _count(self, marks: Marks) -> Cells:
        row, width, column = self.axes.row, self.axes.columns, self._columns
        return Counter(row[page] * width + column[miss]
                       for miss, page in zip(marks.misses, marks.pages))

    def _shares(self, starts: Marks, ends: Marks) -> Iterator[int]:
        """For each cell, the share of its pages that are between the two as it ends, in SHADES."""
        axes = self.axes
        started, ended = self._count(starts), self._count(ends)
        pages_in_row = Counter(axes.row.values())
        used = axes.last_column(self.history) + 1
        for row in range(axes.rows):
            cells = range(row * axes.columns, row * axes.columns + used)
            counts = accumulate(started.get(cell, 0) - ended.get(cell, 0) for cell in cells)
            yield from (min(SHADES, -(-count * SHADES // pages_in_row[row])) for count in counts)
            yield from [0] * (axes.columns - used)

    def _residency(self) -> list[bytes]:
        """Each cell is as grey as the share of its pages that are resident, unless one waits."""
        history, waiting = self.history, channels(WAITING)
        greys = [blend(channels(WHITE), channels(RESIDENT), i / SHADES) for i in range(SHADES + 1)]
        pixels = [greys[share] for share in self._shares(history.arrivals, history.departures)]
        if not history.read_ahead:
            return pixels
        return [waiting if share else pixel for pixel, share in
                zip(pixels, self._shares(history.read_ahead, history.waits_ended))]

    def _colour(self, cell: int) -> tuple[str, int]:
        """And for how many events it stands. Of faults, first uses and waste, the most shows."""
        faults, evictions = self.faults[cell], self.evictions[cell]
        count, colour = max((self.first_uses[cell], FIRST_USE), (self.wasted[cell], WASTED))
        if count > faults:
            return colour, count
        if not faults and not evictions:
            return CLEANED, self.cleaned[cell]
        colour = BOTH if faults and evictions else FAULT if faults else EVICTION
        return colour, max(faults, evictions)

    def _pixels(self, busy: int) -> list[bytes]:
        """A cell with `busy` events or more gets its colour in full."""
        pixels = self._residency()
        inks = {colour: [blend(channels(RESIDENT), channels(colour), 0.4 + 0.6 * i / SHADES)
                         for i in range(SHADES + 1)]
                for colour in (FAULT, EVICTION, BOTH, FIRST_USE, WASTED, CLEANED)}
        marked = {*self.faults, *self.evictions, *self.first_uses, *self.wasted, *self.cleaned}
        for cell in [] if self.with_symbols else marked:
            colour, count = self._colour(cell)
            pixels[cell] = inks[colour][min(SHADES, count * SHADES // busy)]
        return pixels

    def _symbols(self, plot: Plot, marks: Marks, unit: int) -> str:
        times = self.axes.times(self.history)
        if not (self.with_symbols and marks.pages):
            return "keyentry"
        return plot.table((times[miss] / unit, self.axes.rank[page])
                          for miss, page in zip(marks.misses, marks.pages))

    def _transfer_layers(self, plot: Plot, unit: int) -> list[str]:
        """Only for what happened in this run."""
        history = self.history
        layers = [f"{BOX} '{WAITING}' title 'waiting'"] if history.read_ahead else []
        if history.read_ahead and self.with_symbols:  # it may be gone before its cell ends
            layers += [f"{self._symbols(plot, history.read_ahead, unit)} with points pointtype 6 "
                       f"pointsize 0.9 linecolor rgb '{FIRST_USE}' title 'read ahead'"]
        for name, marks, colour, shape in (("first use", history.first_uses, FIRST_USE, 9),
                                           ("wasted", history.wasted, WASTED, 11),
                                           ("cleaned", history.cleaned, CLEANED, 12)):
            style = (f"{self._symbols(plot, marks, unit)} with points pointtype {shape} "
                     "linewidth 2 linecolor rgb" if self.with_symbols else BOX)
            layers += [f"{style} '{colour}' title '{name}'"] if marks else []
        return layers

    def add_to(self, plot: Plot, busy: int) -> None:
        axes, section = self.axes, self.history.section
        title = run_title(section.policy, section.frames, f"{self.history.fault_count:,} faults")
        unit = axes.set_time_axis(plot)
        ranks = evenly(range(len(axes.pages)), 12 if len(axes.pages) <= 12 else 6)
        tics = ", ".join(f"{plot.text(axes.name(axes.pages[rank]))} {rank}" for rank in ranks)
        label = ("space:" if axes.name.with_space else "") + "page number"
        plot.add(f"set title {plot.text(title)}", f"set ytics ({tics})",
                 f"set ylabel '{label}{' (hexadecimal)' if axes.name.base == 16 else ''}'",
                 f"set yrange [-0.5:{len(axes.pages) - 0.5}]", "set key samplen 1 width -1")
        name_areas(plot, axes)

        image, columns, rows = enlarge(self._pixels(busy), axes.columns, axes.rows)
        width, height = axes.duration / columns / unit, len(axes.pages) / rows
        layers = [f"'-' binary array=({columns},{rows}) format='%uchar%uchar%uchar' "
                  f"dx={width} dy={height} origin=({0.5 / unit + width / 2},{height / 2 - 0.5}) "
                  "with rgbimage notitle", f"{BOX} '{RESIDENT}' title 'resident'"]
        if self.with_symbols:
            layers += [f"{self._symbols(plot, self.history.faults, unit)} with points pointtype 7 "
                       f"pointsize 0.9 linecolor rgb '{FAULT}' title 'fault'",
                       f"{self._symbols(plot, self.history.evictions, unit)} with points "
                       f"pointtype 2 linewidth 2.5 linecolor rgb '{gnuplot.VERMILLION}' "
                       "title 'eviction'"]
        else:
            layers += [f"{BOX} '{FAULT}' title 'fault'", f"{BOX} '{EVICTION}' title 'eviction'",
                       f"{BOX} '{BOTH}' title 'both'"]
        plot.add("plot " + ", ".join(layers + self._transfer_layers(plot, unit)))
        plot.add_bytes(image)


def make_maps(histories: list[History], axes: Axes) -> tuple[list[PageMap], int]:
    """The maps, and how many events make a cell busy on the scale that they share."""
    with_symbols = all(history.miss_count <= MAX_SYMBOLS for history in histories)
    maps = [PageMap(history, axes, with_symbols) for history in histories]
    counts = sorted(count for pagemap in maps
                    for count in (pagemap.faults + pagemap.first_uses).values())
    return maps, counts[len(counts) * 3 // 4] if counts else 1


def draw_maps(histories: list[History], axes: Axes) -> list[Chart]:
    maps, busy = make_maps(histories, axes)
    charts = []
    for pagemap in maps:
        section, plot = pagemap.history.section, Plot()
        pagemap.add_to(plot, busy)
        charts.append(plot.draw(f"{section.workload}: pages against time under {section.policy} "
                                f"in {section.frames} frames"))
    return charts
