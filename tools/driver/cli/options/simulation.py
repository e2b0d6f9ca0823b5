"""The commands that run policies on a trace."""

from .common import DISK, MACHINE, PLAN, RESULTS, SCOPE, SWEEP, Command, Table
from .traces import TRACE
from .values import Written

VIEW: Table = {
    "--view": dict(choices=["exact", "sampled"], default="exact",
                   help="how a policy learns of hits"),
}

# The simulator checks the values of the next three tables.
SCENARIO: Table = {
    "--preload": dict(metavar="LIST",
                      help="pages in the frames at the start, oldest first, as in 5,4:R=0,1:M=1; "
                           "or with times, as in 5:loaded=126:used=280"),
    "--warmup": dict(metavar="N", help="the first N references are simulated, and not counted"),
    "--tick-every": dict(metavar="N", help="a clock tick after every N references"),
    "--memory-time": dict(metavar="TIME", help="of a reference that does not fault, as in 100ns"),
    "--fault-time": dict(metavar="TIME", help="of one that does, as in 8ms"),
}

DRAWING: Table = {
    "--layout": dict(choices=["down", "across"], help="which way time runs in the table"),
    "--style": dict(choices=["text", "markdown", "latex"], help="how the table is written (text)"),
}

EXERCISE: Table = {
    "--seed": dict(metavar="N", help="chooses the question (1)"),
    "--length": dict(metavar="N", help="references in the question"),
    "--pages": dict(metavar="N", help="different pages in the question"),
    "--belady": dict(action="store_true", help="a question that shows Belady's anomaly"),
    "--writes": dict(action="store_true", help="makes some of the references writes"),
    "--answer": dict(metavar="FILE", type=Written,
                     help="saves the answer there, and prints only the question"),
}

LISTING: Table = {
    "--read-ahead": dict(action="store_true", dest="lists_modules",
                         help="lists the read-ahead modules in place of the policies"),
}

COMMANDS = {
    "replay": Command("a trace, touched page by page in the kernel", "TRACE",
                      PLAN | MACHINE | SCOPE | TRACE | DISK | RESULTS | SWEEP),
    "sim": Command("a trace, simulated on the host", "TRACE",
                   PLAN | VIEW | SCOPE | TRACE | SCENARIO | DISK | RESULTS | SWEEP),
    "explain": Command("each reference and decision, as a textbook draws it", "TRACE",
                       PLAN | VIEW | SCOPE | TRACE | SCENARIO | DISK | DRAWING),
    "exercise": Command("a question, and its worked answer", "", PLAN | EXERCISE | DRAWING),
    "policies": Command("one policy a line, its name first", "", LISTING),
}
