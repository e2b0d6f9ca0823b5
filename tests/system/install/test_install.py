"""make install and make uninstall, and the installed command."""

import json
import os
import stat
import subprocess

import pytest

from driver import VERSION
from installed import (NOBODY, User, as_user, files_under, give_to_user, make, public_folder,
                       snapshot, succeeded)
from paths import BUILD, ROOT


@pytest.fixture
def folder():
    with public_folder() as path:
        yield path


def script(action, prefix, **variables):
    """What make runs once everything is built."""
    return subprocess.run([ROOT / "tools/install/prefix", action], capture_output=True, text=True,
                          env={**os.environ, "PREFIX": str(prefix), "DESTDIR": "", **variables})


def manual_examples():
    blocks = (BUILD / "faultline.1").read_text().split(".EX\n")[1:]
    return "".join(block.split(".EE")[0] for block in blocks).replace(r"\-", "-")


def test_the_installed_command_works_alone_and_writes_nothing_in_its_prefix(folder):
    stage, prefix = folder / "a stage", "/opt/it's \"here\", é"
    succeeded(make("install", f"DESTDIR={stage}", f"PREFIX={prefix}"))
    moved = (stage / prefix[1:]).rename(folder / "moved, with spaces")
    assert files_under(stage) == []
    # The user could write there, so only the command's own restraint is tested.
    give_to_user(moved)
    before, user = snapshot(moved), User(folder, moved)

    assert succeeded(user.types("faultline --version")) == f"faultline {VERSION}\n"
    (user.work / "a file").write_text("from the host\n")
    assert succeeded(user.types("faultline run --boot grub --file 'a file' -- cat '/a file'")) == (
        "from the host\n")
    assert "lru-war" in succeeded(user.types(manual_examples()))
    (user.work / "loop.trace").rename(user.work / "a trace")
    succeeded(user.types("faultline replay 'a trace' --policy lru --frames 64 --json kernel\n"
                         "faultline sim 'a trace' --policy lru --frames 64 --view sampled"
                         " --json host"))
    kernel, host = (json.loads((user.work / name).read_text())["results"][0]["counters"]["faults"]
                    for name in ("kernel", "host"))
    assert kernel == host >= 96 * 20

    assert snapshot(moved) == before
    assert not list(moved.rglob("__pycache__")) and not list(user.temporary.iterdir())
    assert files_under(user.work) == ["a file", "a trace", "host", "kernel", "loop.html"]


def test_the_installed_command_names_what_it_lacks(folder):
    prefix = folder / "prefix"
    succeeded(script("install", prefix, PYTHON="/usr/bin/python3"))
    user = User(folder, prefix, tools=())
    done = user.types("faultline run -- echo")
    assert done.returncode == 125 and "qemu-system-i386 is not installed" in done.stderr
    assert "lru-war" in succeeded(user.types("faultline lab list"))
    for line in ("export swap tree", "grade swap .", "autograder swap swap.zip"):
        done = user.types(f"faultline lab {line}")
        assert done.returncode == 2 and "run tools/faultline in a checkout" in done.stderr
    assert files_under(user.work) == []
    (prefix / "lib/faultline/build/kernel.elf").unlink()
    done = user.types("faultline run -- echo")
    assert done.returncode == 125 and "kernel.elf is missing" in done.stderr


def test_an_upgrade_and_uninstall_remove_their_own_files_only(folder):
    home = folder / "lib/faultline"
    succeeded(script("install", folder))
    installed = files_under(folder)
    assert {"bin/faultline", "share/man/man1/faultline.1", "share/doc/faultline/docs/traces.md",
            "share/bash-completion/completions/faultline"} < set(installed)

    (home / "tools/driver/retired.py").touch()
    with open(home / "installed-files", "a") as manifest:
        manifest.write("lib/faultline/tools/driver/retired.py\n")
    succeeded(script("install", folder))
    assert files_under(folder) == installed

    theirs = ["bin/other", "share/doc/faultline/my notes"]
    for name in theirs:
        (folder / name).touch()
    succeeded(make("uninstall", f"PREFIX={folder}"))
    assert files_under(folder) == theirs and not home.exists()


def test_a_tilde_a_strict_umask_and_a_linked_bin(folder):
    (folder / "elsewhere/deep").mkdir(parents=True)
    (folder / ".local").mkdir()
    (folder / ".local/bin").symlink_to(folder / "elsewhere/deep")
    umask = os.umask(0o077)
    try:
        said = succeeded(script("install", "~/.local/", HOME=str(folder)))
    finally:
        os.umask(umask)
    assert "is not on your PATH" in said
    assert (folder / ".local/bin/faultline").samefile(
        folder / ".local/lib/faultline/tools/faultline")
    assert all(path.stat().st_mode & stat.S_IROTH for path in (folder / ".local").glob("*/**/*"))


@pytest.mark.parametrize("theirs", ["lib/faultline/Makefile", "bin/faultline"])
def test_files_of_the_users_own_are_never_replaced(folder, theirs):
    (folder / theirs).parent.mkdir(parents=True)
    (folder / theirs).write_text("mine")
    before = snapshot(folder)
    for action, complaint in [("install", "was not put there by make install"),
                              ("uninstall", "has put nothing under")]:
        done = script(action, folder)
        assert done.returncode == 2 and complaint in done.stderr
    assert snapshot(folder) == before


def test_a_prefix_that_cannot_be_used_is_refused(folder):
    (folder / "file").touch()
    for prefix, complaint in [("", "PREFIX is empty"), ("usr", "must start with /"),
                              ("/file/below", "is not a folder")]:
        done = script("install", prefix, DESTDIR=str(folder))
        assert done.returncode == 2 and complaint in done.stderr
    assert [path.name for path in folder.iterdir()] == ["file"]


def test_a_prefix_without_permission_is_refused_before_anything_is_copied(folder):
    prefix = folder / "prefix"
    (prefix / "share").mkdir(parents=True)
    give_to_user(prefix)
    (prefix / "share").chmod(0o555)
    # The checkout may be closed to this user, so the script is given as text.
    done = subprocess.run(
        ["bash", "-c", (ROOT / "tools/install/prefix").read_text(), prefix / "a", "install"],
        env={"PATH": os.defpath, "PREFIX": str(prefix)}, capture_output=True, text=True,
        **as_user())
    assert done.returncode == 2 and f"no permission to change {prefix}/share" in done.stderr
    assert [path.name for path in prefix.iterdir()] == ["share"]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as sudo does")
def test_sudo_leaves_the_build_to_the_owner_of_the_checkout(folder):
    for name in ("Makefile", "mk", "packages.txt", "tools"):
        (folder / name).symlink_to(ROOT / name)
    os.chown(folder, NOBODY, NOBODY)
    make("uninstall", f"PREFIX={folder}", folder=folder, SUDO_UID=str(NOBODY))
    assert {path.stat().st_uid for path in snapshot(folder / "build")} == {NOBODY}
