"""python3 -m studies NAME [ARGUMENT...]: runs one study, and says in one line why if it fails."""

import importlib
import sys

from driver.failure import Failure

name = sys.argv[0] = sys.argv.pop(1)
try:
    sys.exit(importlib.import_module(f"studies.{name}").main())
except Failure as failure:
    sys.exit(f"{name.replace('_', '-')}: {failure}")
