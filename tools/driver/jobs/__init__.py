"""The project's own real jobs: the paper's seven programs or stand-ins for them, sort and xz."""

from pathlib import Path
from typing import Callable, NamedTuple

from . import inputs


class Job(NamedTuple):
    package: str | None  # Debian's; a bundled program has none
    command: str  # a * in the program's path stands for what changes between Debian's releases
    files: dict[str, Callable[[], bytes]]  # its inputs, which go in /
    frames: int  # the default: about half of those that it fills
    input: str | None = None  # the file that is its standard input
    result: str | None = None  # the file that it writes, if it does not print its result


def stored(name: str) -> Callable[[], bytes]:
    return Path(__file__).with_name(name).read_bytes


JOBS = {
    "gnuplot": Job("gnuplot-nox", "gnuplot readings.gp",
                   {"readings.gp": stored("readings.gp"), "readings": inputs.readings}, 1024),
    "gs": Job("ghostscript", "gs -q -dBATCH -dNOPAUSE -sDEVICE=pgmraw -r100 -o - report.ps",
              {"report.ps": stored("report.ps")}, 2048),
    "cc1": Job("cpp", "/usr/lib*/gcc/*/*/cc1 -quiet -nostdinc -O2 words.i -o -",
               {"words.i": stored("words.i")}, 2048),
    "abc": Job("berkeley-abc", "berkeley-abc -s -q 'read multiplier.blif; strash; balance; "
               "rewrite; refactor; balance; print_stats'",
               {"multiplier.blif": inputs.multiplier}, 1024),
    "f2c": Job("f2c", "f2c", {"library.f": inputs.fortran}, 384, input="library.f"),
    "4ti2": Job("4ti2", "/usr/lib*/**/4ti2gmp groebner --quiet tables",
                {"tables.mat": inputs.table_margins}, 512, result="tables.gro"),
    "hypercube": Job(None, "hypercube", {}, 256),
    "sort": Job("coreutils", "sort --parallel=1 text", {"text": inputs.text}, 256),
    "xz": Job("xz-utils", "xz -1 -T1 -c text", {"text": inputs.text}, 1024),
}
