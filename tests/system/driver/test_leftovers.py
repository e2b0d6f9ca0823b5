"""However the command ends, no emulator runs on."""

import os
import shutil
import signal
from contextlib import contextmanager, suppress

import pytest

from host_processes import running_in, wait_until
from installed import put_first_on_path
from kernel_runs import ENDLESS, started


@contextmanager
def endless(command, folder):
    environment = {**os.environ, "TMPDIR": str(folder)}
    with started(command, "--timeout", 120, *ENDLESS, env=environment) as ours:
        try:
            yield ours
        finally:
            ours.kill()
            for pid in running_in(folder):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


@pytest.mark.parametrize("command", ["run", "compare"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_emulator(command, number, tmp_path):
    with endless(command, tmp_path) as process:
        wait_until(lambda: any("qemu" in name for name in running_in(tmp_path).values()))
        process.send_signal(number)
        assert process.communicate()[1] == b""
        wait_until(lambda: not running_in(tmp_path))
    if number != signal.SIGKILL:
        assert process.returncode == 128 + number
        assert list(tmp_path.iterdir()) == []


def test_a_kill_while_the_emulator_is_starting_leaves_none(tmp_path, monkeypatch):
    """The real setpriv is held back until the command is dead, so no death signal can come."""
    held, released = tmp_path / "held", tmp_path / "released"
    put_first_on_path(tmp_path, "setpriv", f"""
        touch '{held}'
        until [ -e '{released}' ]; do sleep 0.05; done
        exec '{shutil.which("setpriv")}' "$@"
    """, monkeypatch)
    with endless("run", tmp_path) as process:
        wait_until(held.exists)
        process.kill()
        process.wait()
        released.touch()
        wait_until(lambda: not running_in(tmp_path))
