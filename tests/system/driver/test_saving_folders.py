"""A folder is changed as a whole or not at all, whichever step fails."""

import errno
import itertools
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from driver import cache
from driver.failure import Failure
from driver.saving import folders
from paths import FAULTLINE, ROOT
from snapshots import snapshot


def make_old(place):
    (place / "etc").mkdir(parents=True)
    for name in ("mine", "etc/mine", "etc/old"):
        (place / name).write_text("old")
    (place / "link").symlink_to("etc")


def add(place):
    with folders.adding_to(place) as draft:
        for name in ("etc/old", "etc/new", "usr/bin/new"):
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).unlink(missing_ok=True)
            (draft / name).write_text("new")


def contents(folder):
    return snapshot(folder, with_times=False)


def at_step(number, action, monkeypatch):
    """Calls `action` before that call of those that need room on the disk."""
    steps = itertools.count()

    def counted(call):
        def step(*arguments, **settings):
            if next(steps) == number:
                action()
            return call(*arguments, **settings)
        return step

    for name in ("mkdir", "rename"):
        monkeypatch.setattr(os, name, counted(getattr(os, name)))
        if hasattr(accessor := getattr(ROOT, "_accessor", None), name):  # Python 3.10's pathlib
            monkeypatch.setattr(accessor, name, getattr(os, name))


def fill_disk():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture(params=["new", "old"])
def cases(request, tmp_path):
    """For each step in turn: its number, a folder, and what must be around that after a change."""
    def prepare(name):
        (tmp_path / name).mkdir()
        if request.param == "old":
            make_old(tmp_path / name / "a/root")
        return tmp_path / name

    add(prepare("whole") / "a/root")
    return ((step, prepare(str(step)), contents(tmp_path / "whole")) for step in range(25))


def test_a_full_disk_leaves_the_old_folder_and_nothing_else(cases, monkeypatch):
    failures = 0
    for step, top, whole in cases:
        before = snapshot(top)
        with monkeypatch.context() as patch:
            at_step(step, fill_disk, patch)
            try:
                add(top / "a/root")
                assert contents(top) == whole
            except Failure as failure:
                assert f"cannot write {top}/a/root: No space" in str(failure)
                assert snapshot(top) == before
                failures += 1
    assert 5 < failures < step


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_no_part_that_passes_for_whole(number, cases, monkeypatch):
    for step, top, whole in cases:
        before, root = contents(top), top / "a/root"
        if not (child := os.fork()):
            try:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                at_step(step, lambda: os.kill(os.getpid(), number), monkeypatch)
                add(root)
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        if number == signal.SIGKILL and (folders.is_unfinished(root) or not root.exists()):
            with folders.adding_to(root):
                pass
            assert contents(top) in (before, whole) or not (before or os.listdir(root))
        else:
            assert contents(top) in (before, whole)


@pytest.mark.parametrize("name", [".", "../link"])
def test_the_folder_itself_and_the_users_files_stay(name, tmp_path, monkeypatch):
    make_old(root := tmp_path / "root")
    (tmp_path / "link").symlink_to("root")
    os.mkfifo(root / "pipe")
    (root / "closed").mkdir(mode=0)
    monkeypatch.chdir(root)
    own = {path: path.stat().st_ino for path in (root, root / "mine", root / "etc/mine")}
    add(Path(name))
    assert {path: path.stat().st_ino for path in own} == own and (tmp_path / "link").is_symlink()
    assert sorted(os.listdir()) == ["closed", "etc", "link", "mine", "pipe", "usr"]
    assert (root / "etc/old").read_text() == "new" and (root / "mine").stat().st_nlink == 1
    (root / "closed").rmdir()


@pytest.mark.parametrize("has_links", [True, False])
def test_what_the_user_does_meanwhile_is_kept(has_links, tmp_path, monkeypatch):
    make_old(tmp_path)
    if not has_links:
        monkeypatch.setattr(os, "link", lambda *paths, **settings: fill_disk())
    with folders.adding_to(tmp_path) as draft:
        assert (draft / "link/old").read_text() == "old"
        for name in ("mine", "etc/mine"):
            (tmp_path / name).unlink()
        (tmp_path / "mine").write_text("edited")
    assert (tmp_path / "mine").read_text() == "edited" and os.listdir(tmp_path / "etc") == ["old"]


def test_changes_at_once_take_turns(tmp_path):
    def count(_):
        with folders.adding_to(tmp_path / "root") as draft:
            (draft / str(len(os.listdir(draft)))).touch()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(count, range(24)))
    assert os.listdir(tmp_path) == ["root"] and len(os.listdir(tmp_path / "root")) == 24


def test_a_kept_folder_that_fails_leaves_no_part(tmp_path):
    with pytest.raises(OSError):
        cache.kept(tmp_path / "kept", "key", lambda folder: make_old(folder) or fill_disk())
    assert os.listdir(tmp_path) == ["kept.lock"]


@pytest.mark.full
@pytest.mark.parametrize("size, status, left", [("200k", 2, False), ("50m", 0, True)])
def test_a_lab_is_exported_to_a_mount_point_whole_or_not_at_all(size, status, left, tmp_path):
    mount = ["unshare", "-rm", "sh", "-c"]
    script = f'mount -t tmpfs -o size={size} none "$0" || exit; "$@" "$0"; echo $?; ls -A "$0"'
    if not shutil.which("unshare") or subprocess.call([*mount, script, tmp_path, "true"]):
        pytest.skip("this user may not mount a disk of its own")
    done = subprocess.run([*mount, script, tmp_path, sys.executable, FAULTLINE, "lab", "export",
                           "frames"], capture_output=True, text=True)
    code, *names = done.stdout.split()
    assert (int(code), bool(names)) == (status, left) and folders.WORK not in names, done.stderr
