"""The whole way: clone, build, install and package, delete the clone, and compare."""

import csv
import os
import re
import shutil

import pytest

from driver import VERSION
from driver.guest import workload
from installed import User, files_under, make, public_folder, snapshot, succeeded
from lab_work import shell
from paths import ROOT

pytestmark = [pytest.mark.full,
              pytest.mark.skipif(not shutil.which("dpkg"), reason="this system has no dpkg")]


def clone_of_the_working_tree(folder):
    """Through a repository of its own, so that changes not yet committed are tested too."""
    origin, clone = folder / "origin.git", folder / "a clone"
    shell(["git", "init", "-q", "--bare", origin])
    git = ["git", f"--git-dir={origin}", f"--work-tree={ROOT}", "-c", "user.name=test",
           "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    shell([*git, "add", "--all"])
    shell([*git, "commit", "-q", "--no-verify", "-m", "The working tree"])
    shell(["git", "clone", "-q", origin.as_uri(), clone])
    shutil.rmtree(origin)
    return clone


def dpkg(root, *words):
    """dpkg with a root and a database of its own. It knows what this machine has installed, so
    it checks the package's dependencies."""
    database = root / "var/lib/dpkg"
    if not database.exists():
        database.mkdir(parents=True)
        shutil.copy("/var/lib/dpkg/status", database)
        if os.path.exists("/var/lib/dpkg/arch"):
            shutil.copy("/var/lib/dpkg/arch", database)
    shell(["dpkg", f"--root={root}", f"--log={root}/log", "--force-not-root", "--force-bad-path",
           "--no-triggers", *words])


def compare_in_an_empty_folder(folder, prefix):
    folder.mkdir()
    before, user = snapshot(prefix), User(folder, prefix, tools=["qemu-system-i386"])
    table = succeeded(user.types("faultline compare --csv"))
    assert snapshot(prefix) == before and files_under(user.work) == []
    return {(row["workload"], row["policy"]): int(row["faults"])
            for row in csv.DictReader(table.splitlines())}


def check_control(package):
    assert shell(["dpkg-deb", "--field", package, "Version"]).strip() == VERSION
    needs = shell(["dpkg-deb", "--field", package, "Depends", "Recommends"])
    for name in re.findall(r"^run +(\S+)", (ROOT / "packages.txt").read_text(), re.MULTILINE):
        assert name in needs
    assert "liblzma" in needs and "gcc" not in needs


def test_compare_runs_from_the_prefix_and_from_the_package_once_the_clone_is_gone():
    with public_folder() as folder:
        clone = clone_of_the_working_tree(folder)
        prefix, root = folder / "a prefix", folder / "root"
        succeeded(make("install", "deb", f"PREFIX={prefix}", folder=clone))
        assert shell(["git", "status", "--porcelain"], clone) == ""
        (package,) = (clone / "build").glob("*.deb")
        check_control(package)
        dpkg(root, "--install", package)
        shutil.rmtree(clone)

        faults = compare_in_an_empty_folder(folder / "first", prefix)
        assert {name for name, _ in faults} == {line.split()[0] for line in workload.BUNDLED}
        assert faults["loop", "opt"] <= faults["loop", "lru-war"] < faults["loop", "lru"] / 2
        assert compare_in_an_empty_folder(folder / "second", root / "usr") == faults

        dpkg(root, "--purge", "faultline")
        assert files_under(root / "usr") == []
