"""--root, --env and --output, in a small root of BusyBox and the cross compiler's C library."""

import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from kernel_runs import BUSYBOX, faultline, results

CROSS_LIBRARIES = Path("/usr/i686-linux-gnu/lib")
HELLO = '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n'
LOADERS = ["direct", "grub"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("roots") / "a root, really"
    for name in ("usr/bin", "lib", "etc"):
        (root / name).mkdir(parents=True)
    (root / "bin").symlink_to("/usr/bin")
    shutil.copy(BUSYBOX, root / "usr/bin")
    for name in ("sh", "cat", "env", "cp"):
        (root / "usr/bin" / name).symlink_to("../../../bin/busybox")
    for name in ("ld-linux.so.2", "libc.so.6"):
        shutil.copy(CROSS_LIBRARIES / name, root / "lib")
    subprocess.run(["i686-linux-gnu-gcc", "-xc", "-", "-o", root / "usr/bin/hello"], input=HELLO,
                   text=True, check=True)
    (root / "wide").write_bytes(b"\x7fELF\x02" + bytes(100))
    (root / "etc/note").write_text("the root's\n")
    os.utime(root / "etc/note", (12345, 12345))
    (root / "etc/note").chmod(0o640)
    (root / "circle").symlink_to("circle")
    (root.parent / "private").write_text("the host's\n")
    (root / "up").symlink_to("../private")
    (root / "absolute").symlink_to(root.parent / "private")
    return root


def contents(root):
    return {path: (path.lstat().st_mtime_ns, path.is_file() and path.read_bytes())
            for path in root.rglob("*") if not path.is_symlink()}


@pytest.mark.parametrize("boot", LOADERS)
def test_the_root_is_the_guests_and_never_changes(boot, root, tmp_path):
    before = contents(root)
    script = ("hello; pwd; stat -c '%a %Y' etc/note; echo more >> etc/note; rm lib/*;"
              "cat up absolute")
    done = faultline("run", "--boot", boot, "--root", root, "--output", "etc/note", "--",
                     "sh", "-c", script, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, b"hello\n/\n640 12345\n"), done.stderr
    assert (tmp_path / "note").read_text() == "the root's\nmore\n"
    assert contents(root) == before


def test_a_dynamic_program_runs_with_its_libraries_cached(root):
    done = faultline("run", "--root", root, "--frames", 24, "--cache-reads", "--zero-page",
                     "--read-ahead", "sequential", "--", "sh", "-c",
                     "hello; cp lib/libc.so.6 copy; hello; cat copy")
    assert done.returncode == 0, done.stderr
    assert done.stdout == b"hello\nhello\n" + (root / "lib/libc.so.6").read_bytes()


def test_added_files_go_through_the_roots_links_and_over_its_files(root, tmp_path):
    (tmp_path / "script").write_text("#!/bin/sh\ncat /etc/note\n")
    (tmp_path / "note").write_text("added\n")
    done = faultline("run", "--root", root, "--file", "script:/bin/mine", "--file", "note:/etc",
                     "--", "mine", cwd=tmp_path)
    assert done.stdout == b"added\n", done.stderr


def test_the_clock_starts_after_the_roots_last_change(root, tmp_path):
    (tmp_path / "added").touch()
    done = faultline("run", "--root", root, "--file", tmp_path / "added", "--", "sh", "-c",
                     ": > new; stat -c %Y added new; date +%s")
    newest = int(max(path.lstat().st_mtime for path in [root, *root.rglob("*")]))
    assert list(map(int, done.stdout.split())) == [newest, newest + 1, newest + 1]


def test_the_environment_is_what_was_given(root):
    done = faultline("run", "--root", root, "--env", "A=1", "--env", "PATH=/bin", "--env", "B=",
                     "--env", "A=two words=\"$é'", "--", "env")
    assert done.stdout.decode().splitlines() == ["PATH=/bin", "A=two words=\"$é'", "B="]
    done = faultline("run", "--env", "PATH=/none", "--", BUSYBOX, "env")
    assert done.stdout == b"PATH=/none\n"


def test_files_come_back_whole_and_change_no_count(root, tmp_path):
    data = random.Random(1).randbytes(300_001)
    (tmp_path / "in").write_bytes(data)
    words = ["--frames", 40, "--root", root, "--file", "in", "--", "sh", "-c", "cp in a; : > b"]
    copied = results("run", "--output", "/a:first", "--output", "b", *words, cwd=tmp_path)
    assert [(tmp_path / name).read_bytes() for name in ("first", "b")] == [data, b""]
    assert copied["counters"] == results("run", *words, cwd=tmp_path)["counters"]


def test_a_missing_output_is_an_error_that_loses_nothing(root, tmp_path):
    (tmp_path / "none").write_text("older")
    done = faultline("run", "--root", root, "--output", "/none", "--output", "/etc/note", "--",
                     "hello", cwd=tmp_path)
    assert done.returncode == 2 and "no plain file /none" in done.stderr
    assert (tmp_path / "none").read_text() == "older" and (tmp_path / "note").exists()


def test_a_sweep_packs_the_root_once_and_has_an_optimum(root, tmp_path):
    (tmp_path / "tar").write_text(f'#!/bin/sh\necho >> "{tmp_path}/packed"\n'
                                  f'exec "{shutil.which("tar")}" "$@"\n')
    (tmp_path / "tar").chmod(0o755)
    rows = results("compare", "--root", root, "--policy", "lru,opt", "--frames", "16,32",
                   "--output", "/etc/note", "--", "hello", cwd=tmp_path,
                   env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert (tmp_path / "packed").read_text() == "\n" and (tmp_path / "note").exists()
    assert [row["policy"] for row in rows] == ["lru", "opt"] * 2
    faults = [row["counters"]["faults"] for row in rows]
    assert faults[0] > faults[1] >= faults[3] and faults[2] >= faults[3]


def test_record_takes_output_for_a_file_or_with_no_o_for_the_trace(root, tmp_path):
    for words in (["-o", "new", "--output", "/etc/note"], ["--output", "old"]):
        assert faultline("record", *words, "--root", root, "--", "hello",
                         cwd=tmp_path).returncode == 0
    assert (tmp_path / "note").read_text() == "the root's\n"
    assert (tmp_path / "new").read_bytes() == (tmp_path / "old").read_bytes()


@pytest.mark.parametrize("line, words", [
    ("run -- ROOT/usr/bin/hello", ["dynamically linked", "faultline fetch", "--root"]),
    ("run -- ROOT/wide", ["64-bit", "faultline fetch", "--root"]),
    ("run -- gnuplot", ["faultline fetch", "--root"]),
    ("run --root ROOT -- /wide", ["64-bit"]),
    ("run --root ROOT/usr -- hello", ["/lib/ld-linux.so.2"]),
    ("run --root ROOT -- loop", ["no program 'loop'", "PATH"]),
    ("run --root ROOT -- /absolute", ["no program"]),
    ("run --root ROOT -- ROOT/../private", ["--file"]),
    ("run --root ROOT -- /circle", ["loop of symbolic links"]),
    ("run --root none -- hello", ["no folder", "fetch"]),
    ("run --root ROOT --env A -- hello", ["NAME=VALUE"]),
    ("run --root ROOT --output /tmp/ -- hello", ["names no file"]),
    ("run --root ROOT --output /a:ROOT/etc/note -- hello", ["never changed"]),
    ("run --root ROOT --output /a --output /tmp/a -- hello", ["same file"]),
    ("run --root ROOT --output /a:none/a -- hello", ["cannot write"]),
    ("run --job gs -- hello", ["not both"]),
    ("run --job tex", ["gnuplot", "hypercube"]),
    ("run --job cc1 --root ROOT", ["cc1", "cpp"]),
    ("compare --root ROOT", ["needs a program"]),
])
def test_a_mistake_gets_one_line_that_leads_on(line, words, root, tmp_path):
    done = faultline(*(word.replace("ROOT", str(root)) for word in line.split()), cwd=tmp_path)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
    assert [word for word in words if word not in done.stderr] == []


@pytest.mark.parametrize("mib, words, cause", [(2000, [], "at most"), (20, ["--mem", 16], "--mem")])
def test_a_root_that_is_too_large_is_refused(mib, words, cause, tmp_path):
    shutil.copy(BUSYBOX, tmp_path)
    with open(tmp_path / "large", "wb") as file:
        file.truncate(mib << 20)
    done = faultline("run", "--root", tmp_path, *words, "--", "/busybox")
    assert done.returncode == 2 and "not fit" in done.stderr and cause in done.stderr
