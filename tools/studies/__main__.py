"""python3 -m studies NAME [ARGUMENT...]: runs one study, and says in one line why if it fails."""

import importlib
import signal
import sys

from driver.failure import Failure

from . import tables

for number in (signal.SIGTERM, signal.SIGHUP):
    if signal.getsignal(number) != signal.SIG_IGN:
        signal.signal(number, signal.default_int_handler)  # unwinds, and so removes the drafts

name = sys.argv[0] = sys.argv.pop(1)
try:
    sys.exit(tables.run(importlib.import_module(f"studies.{name}"), sys.argv[1:]))
except (Failure, OSError) as failure:
    sys.exit(f"{name.replace('_', '-')}: {failure}")
except KeyboardInterrupt:
    sys.exit(f"{name.replace('_', '-')}: interrupted")
