"""What a command is, and the options that most commands take."""

import os
from typing import Any, NamedTuple

from ... import Options
from .values import Written, chart_name, microseconds, scopes, seconds, shares, sizes, whole_number

Table = dict[str, dict[str, Any]]  # for each option, what argparse needs to know


class Command(NamedTuple):
    summary: str
    operands: str  # what follows the options
    options: Table


def attribute_of(name: str, table: Table) -> str:
    """Where an option's value is in Options."""
    return str(table[name].get("dest", name.strip("-").replace("-", "_")))


def flags(options: Options, table: Table) -> list[str]:
    """The options of this table that were given, spelt for the simulator."""
    found = []
    for name in table:
        value = getattr(options, attribute_of(name, table))
        if value is not None and value is not False:
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            found.append(name if value is True else f"{name}={text}")
    return found + ["--typed"] * (options.is_typed and "--format" in table)


PLAN: Table = {
    "--policy": dict(metavar="LIST",
                     help="such as lru,lru-war:C=1..4:L=10/25, or all; see 'faultline policies'"),
    "--frames": dict(metavar="LIST", type=sizes,
                     help="frames for user pages: 64, 64,128, first:last:step or 10%%:90%%:10%%"),
}

SCOPE: Table = {
    "--scope": dict(metavar="global|partitioned", type=scopes,
                    help="one policy for all processes, or one each"),
    "--shares": dict(metavar="LIST", type=shares,
                     help="fixed frames for each process, as in 384,122,6; partitioned scope"),
}

LATENCY: Table = {
    "--disk-latency": dict(metavar="MICROSECONDS", type=microseconds(0, 10 ** 7),
                           help="the time of a request to the disk, besides its pages' (0)"),
}

# cli/disk.py has the first two checked.
DISK: Table = {
    "--read-ahead": dict(metavar="LIST", help="such as none,fixed:pages=8,sequential,auto, or all; "
                                              "see 'faultline policies --read-ahead'"),
    "--page-out": dict(metavar="LOW:HIGH",
                       help="a cleaner keeps so many of the next victims clean, as in 8:32"),
    **LATENCY,
    "--disk-page-time": dict(metavar="MICROSECONDS", type=microseconds(0, 10 ** 7),
                             help="the time that each page adds to a request (0)"),
}

MACHINE: Table = {
    "--swap": dict(metavar="PAGES", type=whole_number(0, 1 << 20), help="size of the RAM disk"),
    "--mem": dict(metavar="MIB", type=whole_number(16, 3584), help="the machine's RAM"),
    "--boot": dict(choices=["direct", "grub"], default="direct",
                   help="QEMU's loader, or the GRUB image"),
    "--timeout": dict(metavar="SECONDS", type=seconds, default=600.0,
                      help="limit for one boot (600)"),
    "--kernel-option": dict(metavar="KEY=VALUE", action="append", default=[],
                            help="adds a word to the kernel's command line; repeatable"),
}

RESULTS: Table = {
    "--csv": dict(action="store_true", help="rows on standard output in place of the table"),
    "--json": dict(metavar="FILE", type=Written, help="saves the results as JSON"),
    "--report": dict(metavar="FILE.html", type=Written,
                     help="saves them as one self-contained page"),
    "--events": dict(metavar="FILE", type=Written,
                     help="saves the log of every hit, fault and eviction"),
    "--jobs": dict(metavar="N", type=whole_number(1, 1024), default=os.cpu_count() or 1,
                   help="runs side by side (one for each core)"),
}

SWEEP: Table = {
    "--summary": dict(action="store_true",
                      help="in place of the rows: each policy's best, worst and mean against lru"),
    "--why": dict(action="store_true",
                  help="in place of the rows: first touches, faults that opt has too, and others"),
    "--chart": dict(metavar="FILE", type=chart_name,
                    help="draws faults against frames, as .svg, .pdf or .png"),
}
