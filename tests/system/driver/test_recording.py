"""The two recorders, the bound that a recording gives, and the recordings that compare keeps."""

import gzip
import os
import shutil
import time

import pytest

import real_programs
from driver.compare import kept_recordings
from host_processes import peaks_in, written_in
from installed import put_first_on_path
from kernel_runs import BUSYBOX, PROGRAMS, faultline, results, started

LOOP = ["--", "loop", 40, 3]
REFERENCES = ["--", PROGRAMS / "references"]


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """The folder of kept recordings, empty at first."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv(kept_recordings.CAP_VARIABLE, raising=False)
    return tmp_path / "cache" / "faultline" / "recordings"


def recorded(path, *words):
    faultline("record", "-o", path, *words, check=True)
    return path.read_bytes()


def by_both(folder, *words):
    return [recorded(folder / recorder, "--recorder", recorder, *words)
            for recorder in ("plugin", "traps")]


def optimum(*words, frames=16, **settings):
    row, = results("compare", "--policy", "opt", "--frames", frames, *words, **settings)
    return row["counters"]["faults"]


@pytest.mark.parametrize("words", [
    REFERENCES,
    pytest.param(["--frames", 16, *REFERENCES], marks=pytest.mark.full),
    pytest.param(["--window", 20, "--", "mergesort", 30000], marks=pytest.mark.full),
    pytest.param(["--boot", "grub", *LOOP], marks=pytest.mark.full),
    pytest.param(["--file", __file__, "--", BUSYBOX, "bzip2", "-c", "test_recording.py"],
                 marks=pytest.mark.full)])
def test_the_plugin_writes_the_trace_that_the_traps_give(words, tmp_path):
    plugin, traps = by_both(tmp_path, *words)
    assert plugin.count(b"\n") > 100
    assert [line for line in plugin.splitlines()
            if not line.startswith(b"# references")] == traps.splitlines()


def check_bound(words, sizes, recorder):
    rows = results("compare", "--policy", "lru,lru-war,opt", "--recorder", recorder,
                   "--frames", sizes, *words)
    for lru, war, opt in zip(*[iter(row["counters"]["faults"] for row in rows)] * 3, strict=True):
        assert 0 < opt <= min(lru, war)
    return opt, lru


@pytest.mark.full
@pytest.mark.parametrize("recorder", ["plugin", "traps"])
def test_the_optimum_is_a_lower_bound(recorder, kept):
    check_bound(REFERENCES, "8,64,150,4000", recorder)


@pytest.mark.full
@pytest.mark.parametrize("recorder", ["plugin", "traps"])
def test_the_optimum_of_a_dynamic_program_is_a_close_bound(recorder, monkeypatch):
    monkeypatch.setenv(kept_recordings.CAP_VARIABLE, "0")
    words = ["--root", real_programs.tools_root(), "--", "sqlite3", "/tmp/db", "create table t(n)"]
    opt, lru = check_bound(words, "32,4000", recorder)
    assert opt > 0.9 * lru  # with ample frames, a page that the recording missed would show


def test_a_name_chooses_the_format(tmp_path):
    text = recorded(tmp_path / "t", *LOOP)
    assert recorded(tmp_path / "t.fltrace", *LOOP).startswith(b"\x89FLTRACE")
    assert gzip.decompress(recorded(tmp_path / "t.gz", *LOOP)) == text
    assert (faultline("convert", tmp_path / "t.fltrace", "-o", "-").stdout
            == faultline("convert", tmp_path / "t", "-o", "-").stdout != b"")


def test_traps_take_over_when_qemu_refuses_the_plugin(tmp_path, monkeypatch):
    expected = recorded(tmp_path / "expected", "--recorder", "traps", *LOOP)
    put_first_on_path(tmp_path, "qemu-system-i386",
                      'case "$*" in *-plugin*) echo "plugins are off" >&2; exit 1;; esac\n'
                      f'exec {shutil.which("qemu-system-i386")} "$@"', monkeypatch)

    assert "recorded by traps" in faultline("record", "-o", tmp_path / "t", *LOOP).stderr
    assert (tmp_path / "t").read_bytes() == expected
    done = faultline("record", "--recorder", "plugin", "-o", tmp_path / "t", *LOOP)
    assert done.returncode == 125 and "plugins are off" in done.stderr


@pytest.mark.full
@pytest.mark.parametrize("name", ["t", "t.gz", "t.fltrace"])
@pytest.mark.parametrize("recorder", ["plugin", "traps"])
@pytest.mark.parametrize("passes", [1, 2000])
def test_a_full_disk_is_an_error(name, recorder, passes, tmp_path):
    (tmp_path / name).symlink_to("/dev/full")
    done = faultline("record", "-o", name, "--recorder", recorder, "--", "loop", 100, passes,
                     cwd=tmp_path)
    assert done.returncode == 2 and f"cannot write {name}: No space left" in done.stderr


@pytest.mark.full
def test_ten_times_the_references_take_no_more_memory(tmp_path):
    """Each process is compared with itself, since QEMU's heap differs by 5 MiB between runs."""
    tenth = 4 * 500 * 2000  # of the trace, in bytes
    early, latest = {}, {}
    with started("record", "-o", "t.fltrace", "--", "loop", 500, 20000, cwd=tmp_path,
                 env={**os.environ, "TMPDIR": str(tmp_path)}) as command:
        while command.poll() is None:
            if not early and written_in(tmp_path) > tenth:
                early = peaks_in(tmp_path)
            latest |= peaks_in(tmp_path)
            time.sleep(0.005)
    assert command.returncode == 0 and (tmp_path / "t.fltrace").stat().st_size > 10 * tenth
    assert len(early) == 3  # the command, the emulator and the converter
    assert max(latest[pid] - early[pid] for pid in early) < 4096


def inode_of_recording(kept):
    """Held open, so that a new file cannot get the same number."""
    trace, = kept.glob("*.fltrace")
    return os.fstat(os.open(trace, os.O_RDONLY)).st_ino


def test_a_recording_serves_later_sweeps_unless_it_is_damaged(kept):
    faults = optimum(*LOOP)
    first = inode_of_recording(kept)
    assert optimum(*LOOP) == faults and inode_of_recording(kept) == first

    with open(next(kept.glob("*.fltrace")), "r+b") as trace:
        trace.seek(-40, os.SEEK_END)
        trace.write(b"\xff")
    assert optimum(*LOOP) == faults and inode_of_recording(kept) != first


@pytest.mark.full
def test_a_stale_recording_is_never_used(kept, tmp_path):
    """Each run builds a string whose length is the sum of five numbers from different places."""
    script = ('BEGIN { getline f < "added"; getline r < "inner"; getline s; '
              'x = sprintf("%" (f + r + s + ENVIRON["E"] + ARGV[2]) * 40000 "s", "") }')
    root = tmp_path / "root"
    root.mkdir()
    shutil.copy(BUSYBOX, root)

    def faults(added=1, inner=1, typed=1, variable=1, argument=1):
        for path, number in ((tmp_path / "added", added), (root / "inner", inner)):
            path.write_text(f"{number}\n")
            os.utime(path, (1, 1))  # the size and the time never change
        os.utime(root, (1, 1))
        return optimum("--root", root, "--file", tmp_path / "added", "--env", f"E={variable}",
                       "--", "/busybox", "awk", script, "-", argument,
                       frames=2000, stdin=b"%d\n" % typed)

    usual = faults()
    first = inode_of_recording(kept)
    assert faults() == usual and inode_of_recording(kept) == first
    for changed in ("typed", "added", "inner", "variable", "argument"):
        assert faults(**{changed: 9}) > usual + 50, changed


def test_the_least_recently_used_recordings_make_room(kept, tmp_path, monkeypatch):
    def keep(name, kib):
        (tmp_path / "trace").write_bytes(bytes(kib << 10))
        kept_recordings.keep(name, tmp_path / "trace", kept_recordings.Facts(0, []))
        return "".join(sorted(path.stem for path in kept.glob("*.fltrace")))

    monkeypatch.setenv(kept_recordings.CAP_VARIABLE, "1")
    assert [keep("a", 400), keep("b", 400)] == ["a", "ab"]
    for age, name in enumerate("ba", 1):
        os.utime(kept / f"{name}.fltrace", (0, 1000 - age))
    kept_recordings.find("a")[0].close()
    assert [keep("c", 400), keep("too-large", 1024)] == ["ac", "ac"]
    assert kept_recordings.find("b") is None

    monkeypatch.setenv(kept_recordings.CAP_VARIABLE, "0")
    assert keep("d", 1) == ""


def test_a_bad_cap_is_named(kept, monkeypatch):
    monkeypatch.setenv(kept_recordings.CAP_VARIABLE, "2G")
    done = faultline("compare", "--policy", "opt", *LOOP)
    assert done.returncode == 2 and kept_recordings.CAP_VARIABLE in done.stderr
