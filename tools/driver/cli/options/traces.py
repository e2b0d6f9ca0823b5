"""How a trace is read, and the command that only reads one."""

from .common import Command, Table
from .values import Written

TRACE: Table = {
    "--format": dict(metavar="NAME", help="overrides the trace format detected"),
    "--columns": dict(metavar="LIST",
                      help="what a table's columns hold: page, address, kind, process, count or -"),
    "--base": dict(metavar="10|16", help="the base of bare pages and addresses"),
    "--page-size": dict(metavar="SIZE", help="for traces of addresses, such as 100 or 8K (4096)"),
    "--skip-lines": dict(metavar="N", help="passes over the first N lines"),
    "--match": dict(metavar="REGEX",
                    help="reads any other layout: this expression's groups are the --columns"),
}

COMMANDS = {
    "convert": Command("a trace as text, or binary if its name ends in .fltrace", "TRACE", {
        "--output": dict(aliases=["-o"], metavar="TRACE", type=Written, required=True,
                         help="the file to write, or - for standard output"),
    } | TRACE),
}
