"""Starts other programs so that none outlives the command, and says how they ended."""

import os
import shutil
import signal


def dying_with_us() -> list[str]:
    """Put before a command, these words end it even if this program is killed outright."""
    if not shutil.which("setpriv"):
        return []
    # No signal comes if we died before setpriv asked for one, so the shell checks afterwards.
    return ["setpriv", "--pdeathsig", "KILL",
            "/bin/sh", "-c", f'[ "$PPID" = {os.getpid()} ] && exec "$@"', "sh"]


def ending(status: int) -> str:
    """How a program failed, as in "failed with status 3" or "was killed"."""
    if status >= 0:
        return f"failed with status {status}"
    if status == -signal.SIGKILL:
        return "was killed, perhaps because this computer ran out of memory"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"
