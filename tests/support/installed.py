"""Installs Faultline in temporary folders, and runs it there as an ordinary user."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from paths import ROOT

NOBODY = 65534


def make(*words, folder=ROOT, **variables):
    """As typed at a prompt, with nothing inherited from the make that runs the tests."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("MAKE", "SUDO_")) and name not in ("PREFIX", "DESTDIR")}
    return subprocess.run(["make", "-s", "-j2", *words], cwd=folder, env=environment | variables,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=1200)


def succeeded(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def public_folder():
    """pytest's own folders are closed to other users."""
    with tempfile.TemporaryDirectory(prefix="faultline test ") as name:
        os.chmod(name, 0o755)
        yield Path(name)


def give_to_user(folder):
    if os.geteuid() == 0:
        for path in [folder, *folder.rglob("*")]:
            os.chown(path, NOBODY, NOBODY, follow_symlinks=False)


def as_user():
    """Settings for subprocess.run."""
    return dict(user=NOBODY, group=NOBODY, extra_groups=[]) if os.geteuid() == 0 else {}


def path_with(folder, *commands):
    """A folder to serve as the whole PATH, holding these commands only."""
    folder.mkdir()
    for name in commands:
        (folder / name).symlink_to(shutil.which(name, path=os.defpath) or shutil.which(name))
    return folder


def put_first_on_path(folder, name, script, monkeypatch):
    """A shell script that stands in for a command."""
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(folder), prepend=":")


def snapshot(folder):
    """Differs once anything under `folder` has been written, even if it was removed again."""
    return {path: path.lstat().st_mtime_ns for path in [folder, *folder.rglob("*")]}


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


class User:
    """Has an empty working folder, and a PATH with no compiler and no make."""

    def __init__(self, folder, prefix, tools=("qemu-system-i386", "gnuplot", "setpriv")):
        self.work, self.temporary = folder / "my work", folder / "my tmp"
        for own in (self.work, self.temporary):
            own.mkdir()
            give_to_user(own)
        self.path = f"{prefix / 'bin'}:{path_with(folder / 'tools', *tools)}"

    def types(self, line):
        return subprocess.run(
            ["/bin/sh", "-ec", line], cwd=self.work, stdin=subprocess.DEVNULL, capture_output=True,
            env={"PATH": self.path, "TMPDIR": str(self.temporary), "HOME": "/nonexistent"},
            text=True, timeout=1200, **as_user())
