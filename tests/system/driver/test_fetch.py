"""faultline fetch, from small archives of packages on the local disk."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from driver import debian, home
from driver.debian import sources
from driver.debian.set_up import DATE, alternatives_in
from driver.failure import Failure
from kernel_runs import faultline, started
from mock_archive import INSTALL
from paths import ROOT
from snapshots import snapshot

pytestmark = pytest.mark.usefixtures("host")


@pytest.fixture
def fetch(tmp_path):
    return lambda *words: faultline("fetch", *words, cwd=tmp_path)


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
    ("extra --release nonesuch -o root", "mirror of Debian"),
    ("extra --mirror debian -o root", "no URL"),
    ("extra --mirror file:/a#b -o root", "no URL"),
    ("extra --mirror file:/nonesuch -o root", "file:/nonesuch"),
])
def test_a_refusal_names_its_cause_and_makes_nothing(line, cause, fetch, tmp_path):
    (tmp_path / "system").mkdir()
    (tmp_path / "system/etc").touch()
    done = fetch(*line.split())
    assert done.returncode == 2 and cause in done.stderr.splitlines()[-1]
    assert not (tmp_path / "root").exists() and os.listdir(tmp_path / "system") == ["etc"]


@pytest.mark.parametrize("name, text, used", [
    ("own.list", "deb [trusted=yes arch=amd64] file:{}/near bookworm main", "near"),
    ("own.sources", "Types: deb\nURIs: file:{}/near\nSuites: bookworm\nComponents: main\n"
                    "Architectures: amd64\nTrusted: yes", "near"),
    ("own.list", "deb [trusted=yes arch=amd64] file:{}/narrow bookworm main", "fallback"),
    ("own.list", "deb [trusted=yes] file:{}/ubuntu bookworm main", "fallback"),
    ("own.list", "deb [trusted=yes] file:{}/nonesuch bookworm main", "fallback"),
    ("own.list", "", "fallback"),
    ("own.list", "deb [trusted=yes] file:{}/near bookworm main", None),
], ids=["arch", "deb822", "narrow mirror", "ubuntu", "dead", "no sources", "debian"])
def test_a_host_that_lacks_i386_gets_it_from_debian(name, text, used, host, mirrors, fetch):
    (host / "own.list").unlink()
    (host / name).write_text(text.format(mirrors) + "\n")
    done = fetch("--no-depends", "extra", "-o", "root")
    assert done.returncode == 0, done.stderr
    assert f"from file:{mirrors}/{used}" in done.stderr if used else "using" not in done.stderr


def test_a_named_mirror_comes_first_and_serves_the_jobs_too(host, mirrors, fetch, monkeypatch,
                                                            capsys):
    monkeypatch.setenv("FAULTLINE_MIRROR", f"file:{mirrors}/near")
    assert (debian.kept_root("job", ["extra"]) / "bin/extra").exists()
    assert f"from file:{mirrors}/near" in capsys.readouterr().err
    done = fetch("--no-depends", "extra", "--mirror", f"file:{mirrors}/fallback", "-o", "root")
    assert done.returncode == 0 and f"from file:{mirrors}/fallback" in done.stderr


@pytest.mark.parametrize("mirror, keys, cause", [
    ("unsigned", "archive", "not signed"), ("near", "stranger", "not signed"),
    ("near", "absent", "FAULTLINE_KEYRING"), ("narrow", "archive", "no i386")])
def test_a_mirror_must_be_signed_whatever_the_host_allows(mirror, keys, cause, mirrors, fetch,
                                                          monkeypatch, tmp_path):
    monkeypatch.setenv("FAULTLINE_KEYRING", f"{mirrors}/{keys}.gpg")
    done = fetch("extra", "--mirror", f"file:{mirrors}/{mirror}", "-o", "root")
    assert done.returncode == 2 and cause in done.stderr and not os.listdir(tmp_path)


@pytest.mark.parametrize("words", [[], ["--no-depends"]])
def test_a_package_that_was_changed_is_refused(words, mirrors, fetch, tmp_path):
    deb = shutil.copytree(mirrors / "near", tmp_path / "mirror") / "extra_1_i386.deb"
    deb.write_bytes(deb.read_bytes().replace(b"/opt/plot", b"/opt/evil"))
    done = fetch("extra", *words, "--mirror", f"file:{deb.parent}", "-o", "root")
    assert done.returncode == 2 and "Hash Sum mismatch" in done.stderr


def test_a_missing_keyring_is_installed_or_else_named(monkeypatch, tmp_path):
    asked = []
    monkeypatch.delenv("FAULTLINE_KEYRING")
    monkeypatch.setattr(home, "make", asked.append)
    assert f"debian-archive-keyring {sources.KEYRING}" in (ROOT / "packages.txt").read_text()
    monkeypatch.setattr(sources, "KEYRING", str(tmp_path / "absent.gpg"))
    with pytest.raises(Failure, match="install the package debian-archive-keyring"):
        sources.keyring()
    assert asked == ["fetch-packages"]


def test_a_kept_root_is_fetched_again_only_for_a_new_package(monkeypatch):
    root = debian.kept_root("job", ["extra"])
    assert (debian.kept_root("job", ["plot-plain"]) / "bin/plot-plain").exists()
    (root.parent / "complete").write_text("")  # as the releases left it
    monkeypatch.setattr(debian, "fetch", None)
    assert debian.kept_root("job", ["extra", "plot-plain"]) == root


def test_a_package_that_cannot_be_unpacked_leaves_the_old_root(fetch, tmp_path):
    assert fetch("--no-depends", "extra", "-o", "root").returncode == 0
    before = snapshot(tmp_path)
    done = fetch("--no-depends", "clash", "plot-nox", "-o", "root")
    assert done.returncode == 2 and "the old folder is as it was" in done.stderr
    assert snapshot(tmp_path) == before


@pytest.fixture
def unpacking(tmp_path_factory):
    """Starts a command whose dpkg-deb waits at plot-nox. Returns it once it has got there."""
    folder = tmp_path_factory.mktemp("bin")
    (folder / "dpkg-deb").write_text(f"""#!/bin/sh
        case "$*" in --fsys-tarfile*plot-nox*) touch {folder}/there; exec sleep 600;; esac
        exec {shutil.which('dpkg-deb')} "$@"
        """)
    (folder / "dpkg-deb").chmod(0o755)

    def start(*words):
        process = started(*words, start_new_session=True,
                          env=os.environ | {"PATH": f"{folder}:{os.environ['PATH']}"})
        while not (folder / "there").exists():
            assert process.poll() is None
            time.sleep(0.01)
        return process
    return start


@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_fetch_that_is_ended_leaves_no_part(number, is_new, fetch, unpacking, tmp_path):
    root = tmp_path / "root"
    if not is_new:
        debian.fetch(["extra"], root)
    before = snapshot(tmp_path)
    process = unpacking("fetch", "--no-depends", "libplot", "plot-nox", "-o", root)
    os.killpg(process.pid, number)
    process.communicate()
    assert not (root / "opt").exists() and root.exists() != is_new
    if number == signal.SIGTERM:
        assert snapshot(tmp_path) == before
    else:
        done = faultline("run", "--root", root, "--", "extra")
        assert done.returncode == 2 and ("no folder" if is_new else "fetch again") in done.stderr
        debian.fetch(["plot-plain"], root)
        assert not list(tmp_path.rglob(".faultline*")) and not (root / "opt").exists()


def test_make_keeps_a_whole_busybox_or_nothing(tmp_path, monkeypatch):
    def make():
        return subprocess.Popen(["make", "-s", "-C", ROOT, f"BUILD={tmp_path}", "busybox"],
                                env=home.make_environment())

    with monkeypatch.context() as broken:
        broken.setenv("FAULTLINE_MIRROR", "file:/nonesuch")
        assert make().wait() and os.listdir(tmp_path / "i386") == []
    assert [each.wait() for each in [make(), make()]] == [0, 0]
    assert os.listdir(tmp_path / "i386") == ["busybox"]


@pytest.mark.parametrize("script, expected", [
    (f"{INSTALL} /a a /b 5 \\\n  --slave /c c \\\n /d", [(5, [("/a", "/b"), ("/c", "/d")])]),
    (f"  # {INSTALL} /a a /b 5", []),
    (f'dir=/x\n{INSTALL} "$dir"/a a "${{dir}}/b" -5; fi', [(-5, [("/x/a", "/x/b")])]),
    (f"for n in a b; do\n{INSTALL} /$n $n /$n.1 $(rank)\ndone",
     [(0, [("/a", "/a.1")]), (0, [("/b", "/b.1")])]),
])
def test_alternatives_are_read_as_packages_write_them(script, expected):
    assert list(alternatives_in(script)) == expected
