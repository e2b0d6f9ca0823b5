"""Has gnuplot draw a chart: as SVG, or for --chart also as PDF or PNG."""

import re
import shutil
import subprocess
from html import escape
from typing import Iterable, NamedTuple, Sequence

from ...failure import Failure
from .. import result
from .results import PLUS

WIDTH, HEIGHT = 540, 420
FONT = "Helvetica,14"
# For each form of picture: gnuplot's name for it, and how many of its units of length make a pixel.
TERMINALS = {"svg": ("svg", 1), "png": ("pngcairo fontscale 1.4 linewidth 2 pointscale 2", 2),
             "pdf": ("pdfcairo", 1 / 96)}

# Okabe and Ito's colours, which readers with any common kind of colour blindness can tell apart.
BLUE, VERMILLION, GREEN, PURPLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY, BLACK, GREY = "#e69f00", "#56b4e9", "#000000", "#777777"

STYLE = """
set encoding utf8
set border 3 linecolor rgb '#555555'
set tics nomirror out scale 0.5
set style line 100 linecolor rgb '#dddddd' linewidth 1
set xtics offset 0,0.4
set ytics offset 0.4,0
set xlabel offset 0,0.8
set title offset 0,-0.6 font ',15'
set key below Left reverse samplen 2.5 height 1
"""

# Undoes what one panel of a picture has set, before the next.
FRESH_AXES = """
unset logscale; unset label; unset grid; unset offsets; unset xlabel; unset ylabel; set format
set xrange [*:*]; set yrange [*:*]; set xtics autofreq; set ytics autofreq; unset clip two
"""

UNITS = [(1_000_000, " (millions)"), (1000, " (thousands)"), (1, "")]
PLAIN_TEXT = re.compile(r"[A-Za-z0-9 ,.:=()+/-]*")
STAND_IN = re.compile(r"~(\d+)~x*")


class Chart(NamedTuple):
    name: str  # says what it shows; also its file's name when saved
    svg: str


def require_gnuplot(option: str = "--report") -> None:
    if not shutil.which("gnuplot"):
        raise Failure(f"{option} needs gnuplot to draw its charts, and it is not on the PATH; "
                      "install it (on Debian and Ubuntu: apt install gnuplot-nox)")


def printable(text: str) -> str:
    """A name without what XML and UTF-8 cannot hold: control characters and stray bytes."""
    return result.printable(text, "\N{REPLACEMENT CHARACTER}")


def shortened(text: str, length: int) -> str:
    half = length // 2
    return text if len(text) <= length else f"{text[:half]}\N{HORIZONTAL ELLIPSIS}{text[1 - half:]}"


def short_series(name: str) -> str:
    """The policy and its read-ahead module are each shortened by itself."""
    return PLUS.join(shortened(part, 24) for part in name.split(PLUS))


def run_title(policy: str, frames: int, subject: str) -> str:
    return f"{short_series(policy)}, {frames} frames: {subject}"


class Plot:
    """A script. Gnuplot can run commands, so a name that is not plain text never enters it."""

    def __init__(self, width: int = WIDTH, height: int = HEIGHT, title: str = "",
                 form: str = "svg") -> None:
        self.form = form
        self._names: list[str] = []
        self._script = bytearray()
        self._tables = 0
        terminal, scale = TERMINALS[form]
        self.add(f"set terminal {terminal} size {width * scale:g},{height * scale:g} font '{FONT}' "
                 "noenhanced background rgb 'white'", STYLE)
        if title:
            self.add(f"set title {self.text(title)}")

    def add(self, *lines: str) -> None:
        self._script += "".join(line + "\n" for line in lines).encode()

    def add_bytes(self, data: bytes) -> None:
        self._script += data

    def text(self, text: str) -> str:
        """A string for the script. A stand-in as long as the name keeps its place in the layout."""
        if self.form != "svg":  # such a picture cannot be edited afterwards, so each byte is spelt
            return '"' + "".join(f"\\{byte:03o}" for byte in printable(text).encode()) + '"'
        if not PLAIN_TEXT.fullmatch(text):
            self._names.append(text)
            text = f"~{len(self._names) - 1}~".ljust(len(text), "x")
        return f"'{text}'"

    def table(self, rows: Iterable[Sequence[float]]) -> str:
        """Adds data, and returns the name by which to plot it. An empty row breaks a line."""
        self._tables += 1
        self.add(f"$table{self._tables} << END",
                 *(" ".join(f"{number:.10g}" for number in row) for row in rows), "END")
        return f"$table{self._tables}"

    def count_axis(self, axis: str, counted: str, largest: float) -> int:
        """Labels an axis of counts. Returns the unit, by which the caller divides its numbers."""
        unit, word = next(pair for pair in UNITS if largest >= 10 * pair[0] or pair[0] == 1)
        self.add(f"set {axis}label {self.text(counted + word)}")
        if largest < 10:
            self.add(f"set {axis}tics 1")
        return unit

    def run(self) -> bytes:
        require_gnuplot()
        try:
            done = subprocess.run(["gnuplot", "--default-settings"], input=bytes(self._script),
                                  capture_output=True, timeout=120)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise Failure(f"gnuplot could not draw the report: {error}") from None
        if done.returncode or not done.stdout or (self.form == "svg"
                                                  and b"</svg>" not in done.stdout):
            complaint = done.stderr.decode(errors="replace").strip().splitlines() or ["no output"]
            raise Failure(f"gnuplot could not draw the report: {complaint[-1].strip()}")
        return done.stdout

    def draw(self, name: str) -> Chart:
        svg = re.sub(r"[ \t]+", " ", self.run().decode(errors="replace"))
        svg = svg.replace("<title>Gnuplot</title>", f"<title>{self.text(name)[1:-1]}</title>", 1)
        svg = svg.replace('font-family="Helvetica"', 'font-family="Helvetica,Arial,sans-serif"')
        return Chart(name, STAND_IN.sub(self._restore, svg))

    def _restore(self, stand_in: re.Match[str]) -> str:
        return escape(printable(self._names[int(stand_in[1])]))
