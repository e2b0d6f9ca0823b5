"""faultline fetch, from a small archive of packages on the local disk."""

import hashlib
import os
import subprocess

import pytest

from driver import debian
from driver.debian.set_up import DATE, alternatives_in
from kernel_runs import faultline

INSTALL = "update-alternatives --install"

# Each package's control fields, postinst, and files. A name with -> is a symbolic link.
PACKAGES = {
    "plot-nox": ("Depends: libplot\nRecommends: extra\n",
                 f"touch /ran; {INSTALL} /usr/bin/plot plot /usr/bin/plot-nox 80",
                 ["usr/bin/plot-nox", "bin/old-place"]),
    "plot-plain": ("", f"{INSTALL} /usr/bin/plot plot /usr/bin/plot-plain 10", ["bin/plot-plain"]),
    "libplot": ("", "", ["opt/plot/libplot.so.1", "etc/ld.so.conf.d/plot.conf"]),
    "extra": ("", "", ["usr/bin/extra"]),
    "broken": ("Depends: absent\n", "", []),
    "a-link": ("", "", ["var/run -> {outside}"]),
    "through-link": ("Depends: a-link\n", "", ["var/run/file"]),
    "linux-image-any": ("Depends: linux-image-1, extra\n", "", []),
    "linux-image-1": ("", "", ["boot/vmlinuz-1"]),
    **{name: ("", "", []) for name in debian.BASE},
}


def build_package(name, folder):
    """Returns its paragraph of the archive's index."""
    fields, script, files = PACKAGES[name]
    control = (f"Package: {name}\nVersion: 1\nArchitecture: i386\nMaintainer: none\n{fields}"
               "Description: none\n")
    tree = folder / name
    (tree / "DEBIAN").mkdir(parents=True)
    (tree / "DEBIAN" / "control").write_text(control)
    (tree / "DEBIAN" / "postinst").write_text(f"#!/bin/sh\n{script}\n")
    (tree / "DEBIAN" / "postinst").chmod(0o755)
    for path, _, target in (file.partition(" -> ") for file in files):
        (tree / path).parent.mkdir(parents=True, exist_ok=True)
        if target:
            (tree / path).symlink_to(target.format(outside=folder / "outside"))
        else:
            (tree / path).write_text("/opt/plot\n")
            (tree / path).chmod(0o4755)
            os.utime(tree / path, (1000, 1000))
    deb = folder / f"{name}_1_i386.deb"
    subprocess.run(["dpkg-deb", "-Znone", "--build", tree, deb], check=True, capture_output=True)
    return (f"{control}Filename: ./{deb.name}\nSize: {deb.stat().st_size}\n"
            f"SHA256: {hashlib.sha256(deb.read_bytes()).hexdigest()}\n")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    (folder / "outside").mkdir()
    (folder / "Packages").write_text("\n".join(build_package(name, folder) for name in PACKAGES))
    (folder / "sources.list").write_text(f"deb [trusted=yes] file:{folder} ./\n")
    (folder / "apt.conf").write_text(f"""
        Dir::Etc::sourcelist "{folder}/sources.list";
        Dir::Etc::sourceparts "{folder}/outside";
        APT::Update::Post-Invoke {{ "touch {folder}/outside/hook"; }};""")
    return folder


@pytest.fixture
def fetch(archive, tmp_path):
    settings = {"APT_CONFIG": str(archive / "apt.conf"), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    return lambda *words: faultline("fetch", *words, cwd=tmp_path, env=os.environ | settings)


def test_a_root_works_without_the_packages_scripts(fetch, tmp_path):
    done = fetch("plot-nox", "plot-plain:i386", "-o", "my root")
    assert done.returncode == 0, done.stderr
    assert b"faultline run --root 'my root' -- plot-nox\n" in done.stdout
    root = tmp_path / "my root"
    assert (root / "bin" / "plot").resolve() == root / "usr/bin/plot-nox"
    assert (root / "usr/bin/old-place").is_file()
    assert (root / "lib/i386-linux-gnu/libplot.so.1").resolve() == root / "opt/plot/libplot.so.1"
    assert (root / "etc/passwd").read_text().startswith("root:x:0:0:")
    assert (root / "tmp").stat().st_mode & 0o7777 == 0o1777
    program = (root / "usr/bin/plot-nox").stat()
    assert (program.st_mode & 0o7777, program.st_mtime) == (0o755, 1000)
    assert max(path.lstat().st_mtime for path in [root, *root.rglob("*")]) == DATE
    assert not (root / "ran").exists() and not (root / "usr/bin/extra").exists()


def test_a_second_fetch_adds_to_a_root_and_keeps_the_users_files(fetch, tmp_path):
    (tmp_path / "root").mkdir()
    (tmp_path / "root/input").write_text("mine")
    assert fetch("plot-nox", "-o", "root").returncode == 0
    (tmp_path / "root/etc/passwd").write_text("mine")
    assert fetch("extra", "plot-nox", "-o", "root").returncode == 0
    assert (tmp_path / "root/bin/extra").exists() and (tmp_path / "root/bin/plot").exists()
    assert [(tmp_path / "root" / name).read_text() for name in ("input", "etc/passwd")] == [
        "mine", "mine"]


def test_nothing_outside_the_root_changes(fetch, archive, tmp_path):
    assert fetch("through-link", "-o", "root").returncode == 0
    assert list((archive / "outside").iterdir()) == []
    assert (tmp_path / f"root{archive}/outside/file").is_file()


def test_a_package_alone_and_the_kernel_that_it_points_to(fetch, tmp_path):
    assert fetch("--no-depends", "linux-image-any", "-o", "root").returncode == 0
    assert (tmp_path / "root" / debian.RECORD).read_text().split() == [
        "linux-image-1_1_i386", "linux-image-any_1_i386"]


@pytest.mark.parametrize("line, cause", [
    ("nonesuch -o root", "nonesuch"),
    ("plot.nox -o root", "plot.nox"),
    ("broken -o root", "absent"),
    ("extra- -o root", "not the name"),
    ("-o root", "give packages"),
    ("extra", "-o"),
    ("extra -o system", "did not make"),
    ("extra -o system/etc", "not a folder"),
    ("extra --release 12 -o root", "bookworm"),
    ("extra --release bookworm -o root", "mirror of Debian"),
])
def test_a_refusal_names_its_cause_and_makes_nothing(line, cause, fetch, tmp_path):
    (tmp_path / "system").mkdir()
    (tmp_path / "system/etc").touch()
    done = fetch(*line.split())
    assert done.returncode == 2 and cause in done.stderr.splitlines()[-1]
    assert not (tmp_path / "root").exists() and os.listdir(tmp_path / "system") == ["etc"]


@pytest.mark.parametrize("script, expected", [
    (f"{INSTALL} /a a /b 5 \\\n  --slave /c c \\\n /d", [(5, [("/a", "/b"), ("/c", "/d")])]),
    (f"  # {INSTALL} /a a /b 5", []),
    (f'dir=/x\n{INSTALL} "$dir"/a a "${{dir}}/b" -5; fi', [(-5, [("/x/a", "/x/b")])]),
    (f"for n in a b; do\n{INSTALL} /$n $n /$n.1 $(rank)\ndone",
     [(0, [("/a", "/a.1")]), (0, [("/b", "/b.1")])]),
])
def test_alternatives_are_read_as_packages_write_them(script, expected):
    assert list(alternatives_in(script)) == expected
