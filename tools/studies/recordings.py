"""The recordings that the rankings are made on. They are kept until make clean."""

import tempfile
from pathlib import Path
from typing import Callable

from driver import home

from . import scoring
from .command import faultline

RECORDINGS = home.BUILD / "recordings"


def recorded(trace: Path, words: list[str], finish: Callable[[Path], None] | None = None) -> Path:
    """
    Unlike compare's recordings, these outlast a change to the kernel, as to a policy that is being
    tuned. `finish` may change a new one before it takes its place.
    """
    if not trace.exists():
        scoring.show_progress(f"recording {trace.stem}")
        trace.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=trace.parent) as folder:
            fresh = Path(folder, trace.name)
            faultline(["record", "-o", str(fresh), "--timeout", "3600", *words])
            if finish:
                finish(fresh)
            fresh.replace(trace)
    return trace
