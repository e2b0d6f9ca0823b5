"""The command for the course."""

from .common import RESULTS, Command, Table
from .values import seconds, whole_number

COURSE: Table = {
    "--course": dict(metavar="LAB,LAB...",
                     help="the labs that you set, or all; the tree gets the others compiled"),
    "--class": dict(metavar="DIR", dest="class_folder",
                    help="grades each student's folder or zip in DIR"),
    "--step": dict(metavar="N", type=whole_number(1, 99), help="grades one step of a lab"),
    "--seed": dict(metavar="N", type=whole_number(0, 1 << 32),
                   help="chooses the traces that a lab is graded on (1)"),
    "--timeout": dict(metavar="SECONDS", type=seconds, default=20.0,
                      help="limit for one test of a lab (20)"),
}

COMMANDS = {
    "lab": Command("the course: lists, exports and grades its labs",
                   "list | export LAB DIR | grade LAB PATH | autograder LAB FILE.zip | "
                   "carry LAB PATH",
                   COURSE | {name: RESULTS[name] for name in ("--csv", "--json", "--jobs")}),
}
