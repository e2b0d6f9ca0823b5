"""No option that writes a file can lose the old one, or write over what the command reads."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from driver.cli.arguments import COMMANDS, parser_for
from driver.failure import Failure
from driver.saving import files, folders
from installed import as_user, give_to_user, public_folder
from kernel_runs import faultline
from paths import BUILD, FAULTLINE, ROOT
from simulator import TEXTBOOK

LOOP = ["--", "loop", 40, 3]
COPYING = ["--file", __file__, "--", "echo"]
KIT = ROOT / "labs" / "kit"

# Every option whose value is a path is taken to write it, unless it is here.
ONLY_READ = {"--file", "--root", "--class"}

# What a command needs besides.
OPERANDS = {"run": ["--frames", 16, *LOOP], "record": LOOP, "convert": ["-"], "exercise": [],
            "compare": ["--policy", "lru", "--frames", 16, *LOOP],
            "sim": ["-", "--frames", 3], "replay": ["-", "--policy", "lru", "--frames", 3],
            "fetch": ["--no-depends", "libplot", "plot-nox"],
            "lab": ["grade", "lru-war", KIT, "--step", 2]}


def writing_options():
    # argparse has no public way to list a parser's options.
    return [(command, action.option_strings[0]) for command in COMMANDS
            for action in parser_for(command)._actions
            if any(word in str(action.metavar) for word in ("FILE", "TRACE", "DIR", "HOST", "PATH"))
            and action.option_strings[0] not in ONLY_READ]


def words_for(command, option, path):
    if (command, option) == ("lab", "autograder"):
        return ["lab", "autograder", "lru-war", path]
    if option == "--output" and command != "convert":
        trace = ["-o", "/dev/null"] * (command == "record")
        return [command, *trace, option, f"/test_saving.py:{path}", *COPYING]
    return [command, option, path, *OPERANDS[command]]


def case(command, option, name="result"):
    is_quick = command in ("sim", "convert", "exercise") and option != "--report"
    name += ".svg" * (option == "--chart")
    return pytest.param(command, option, name, marks=[] if is_quick else [pytest.mark.full])


CASES = [*(case(*pair) for pair in writing_options()), case("lab", "autograder"),
         *(case(command, option, name) for name in ("t.gz", "t.fltrace")
           for command, option in (("record", "-o"), ("convert", "--output")))]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "failing_disk.so"
    subprocess.run(["cc", "-shared", "-fPIC", ROOT / "tests/support/failing_disk.c", "-o", path],
                   check=True)
    return path


@pytest.fixture
def disk(tmp_path):
    (tmp_path / "disk").mkdir()
    return tmp_path / "disk"


def on_failing_disk(library, disk, room, words, number=0):
    return faultline(*words, stdin=TEXTBOOK.encode(),
                     preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                     env={**os.environ, "LD_PRELOAD": str(library), "DISK_FOLDER": str(disk),
                          "DISK_ROOM": str(room), "DISK_SIGNAL": str(int(number))})


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def make_old_result(words, disk):
    """Returns how many bytes the command writes in its place."""
    def inodes_after_a_run():
        faultline(*words, stdin=TEXTBOOK.encode(), check=True)
        return {path: path.stat().st_ino for path in disk.rglob("*")
                if path.is_file() and not path.is_symlink()}

    first = inodes_after_a_run() if words[0] == "fetch" else {}  # it keeps some of a root's files
    replaced = [path for path, inode in inodes_after_a_run().items() if inode != first.get(path)]
    size = sum(path.stat().st_size for path in replaced)
    for path in replaced:
        path.write_text("old" if path.name != "packages" else path.read_text())
    return size


@pytest.mark.parametrize("command, option, name", CASES)
def test_a_write_that_fails_or_is_interrupted_keeps_the_old_file(command, option, name, library,
                                                                 disk, request):
    if command == "fetch":
        request.getfixturevalue("host")
    path = disk / name
    words = words_for(command, option, path)
    size, before = make_old_result(words, disk), contents(disk)

    # An archive's size varies by a few bytes with the time of day.
    for room in (0, size // 2, size - (200 if option == "autograder" else 1)):
        done = on_failing_disk(library, disk, room, words)
        assert done.returncode == 2 and f"cannot write {path}: No space left" in done.stderr
        assert contents(disk) == before
    for number, room in ((signal.SIGINT, 0), (signal.SIGTERM, size // 2),
                         (signal.SIGKILL, size // 2)):
        done = on_failing_disk(library, disk, room, words, number)
        assert done.returncode in (128 + number, -number) and "Traceback" not in done.stderr
        if command == "fetch" and number == signal.SIGKILL:  # a folder cannot be without a name
            shutil.rmtree(path / folders.WORK)
        assert contents(disk) == before


@pytest.mark.parametrize("command, option, name",
                         [each for each in CASES if each.values[0] != "fetch"])
def test_no_option_writes_over_standard_input_or_output(command, option, name, disk):
    path = disk / name
    path.write_text(TEXTBOOK)
    for stream, cause in (("stdin", "also an input"), ("stdout", "the same file")):
        with open(path, "r+b") as file:
            done = subprocess.run([sys.executable, FAULTLINE,
                                   *map(str, words_for(command, option, path))], text=True,
                                  **{"stdin": subprocess.DEVNULL, stream: file},
                                  stderr=subprocess.PIPE)
        assert done.returncode == 2 and cause in done.stderr and path.read_text() == TEXTBOOK


@pytest.mark.parametrize("line, cause", [
    ("record --root R -o R/bin/loop -- loop 10 1", "in the root"),
    ("run --root R --json R/data -- loop 10 1", "in the root"),
    ("compare --root R --report R/new -- loop 10 1", "in the root"),
    ("run --root R --events into/data -- loop 10 1", "in the root"),
    ("run --root into --json hard -- loop 10 1", "in the root"),
    ("run --root R --json R/out/t -- loop 10 1", "in the root"),
    ("run --root R --output /data:R -- loop 10 1", "in the root"),
    ("record -o R/bin/loop -- R/bin/loop 10 1", "also an input"),
    ("run --file R/data:/x --json hard -- loop", "also an input"),
    ("run --file t --output /t -- loop", "also an input"),
    ("sim t --json soft", "also an input"),
    ("convert soft -o t", "also an input"),
    (f"run --json {BUILD}/kernel.elf -- loop", "also an input"),
    ("sim 1 2 --json t --events soft", "the same file"),
    ("sim 1 2 --json new --report ./new", "the same file"),
    ("run --json hard --output /data:R/data -- loop", "the same file"),
    ("sim t --json R", "it is a folder"),
    ("sim t --json absent/new", "No such file"),
    ("sim t --json loop", "Too many levels"),
    ("sim t --json=", "is empty")])
def test_a_bad_destination_is_refused_before_any_work(line, cause, disk):
    (disk / "R/bin").mkdir(parents=True)
    shutil.copy(BUILD / "bin/loop", disk / "R/bin")
    (disk / "R/data").write_text("data")
    (disk / "t").write_text(TEXTBOOK)
    os.link(disk / "R/data", disk / "hard")
    for link, target in {"soft": "t", "into": "R", "R/out": disk, "loop": "loop"}.items():
        (disk / link).symlink_to(target)
    before = contents(disk)
    done = faultline(*line.split(), cwd=disk)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, b"", 1)
    assert cause in done.stderr and contents(disk) == before


@pytest.mark.parametrize("command", ["run", pytest.param("compare", marks=pytest.mark.full)])
def test_one_result_that_cannot_be_saved_costs_no_other(command, disk):
    done = faultline(command, "--policy", "lru", "--output", "/test_saving.py:/dev/full",
                     "--output", "/test_saving.py:copy", "--events", "/dev/full", "--json", "json",
                     "--report", "page", *COPYING, cwd=disk)
    assert done.returncode == 2 and done.stderr.count("cannot write /dev/full") == 2
    assert sorted(os.listdir(disk)) == ["copy", "json", "page"]


def test_a_full_standard_output_costs_no_file(disk):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([sys.executable, FAULTLINE, "sim", "1 2", "--json", disk / "json"],
                              stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "cannot write standard output" in done.stderr
    assert json.loads((disk / "json").read_text())["results"]


@pytest.mark.parametrize("words", [["sim", "1 2 3 " * 3000, "--frames", 2],
                                   ["run", "--frames", 16, "--", "loop", 40, 50]],
                         ids=lambda words: words[0])
def test_a_log_too_large_for_the_temporary_files_costs_no_other_result(words, disk):
    (disk / "log").write_text("old")
    done = faultline(words[0], "--events", "log", "--json", "json", *words[1:], cwd=disk,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    assert done.returncode == 2 and "cannot write log: File too large" in done.stderr
    assert (disk / "log").read_text() == "old" and json.loads((disk / "json").read_text())


def test_pipes_descriptors_and_links_still_work(disk):
    script = """
        mkfifo fifo; cat fifo > from-fifo & "$@" --json fifo; wait
        "$@" --json /dev/stdout | cat > from-pipe
        printf ' ' > appended; "$@" --json /dev/fd/3 3>> appended
        ln -s target soft; "$@" --json soft
        echo long and old > one; chmod 640 one; ln one two; "$@" --json two
        echo old > private; chmod 600 private; "$@" --json private
    """
    subprocess.run(["sh", "-ec", script, "sh", sys.executable, FAULTLINE, "sim", "1 2"], cwd=disk,
                   check=True, capture_output=True)
    for name in ("from-fifo", "from-pipe", "appended", "target", "one", "private"):
        assert json.loads((disk / name).read_text())["results"], name
    assert (disk / "soft").is_symlink() and (disk / "fifo").is_fifo()
    assert (disk / "appended").read_text()[0] == " " and (disk / "one").samefile(disk / "two")
    assert (disk / "private").stat().st_mode & 0o777 == 0o600


def test_a_file_with_hard_links_survives_a_disk_that_fills_at_the_last_step(library, disk):
    (disk / "one").write_text("old")
    os.link(disk / "one", disk / "two")
    words = ["sim", "-", "--json", disk / "two"]
    size = len(faultline(*words[:-1], "-", stdin=TEXTBOOK.encode()).stdout)
    assert on_failing_disk(library, disk, size * 3 // 2, words).returncode == 2
    assert contents(disk) == {disk / "one": b"old", disk / "two": b"old"}


def test_a_file_in_a_closed_folder_can_be_replaced():
    with public_folder() as folder:
        shutil.copytree(ROOT / "tools/driver", folder / "driver")
        (folder / "closed").mkdir()
        (folder / "closed/file").write_text("the old result")
        give_to_user(folder)
        (folder / "closed").chmod(0o555)
        subprocess.run([sys.executable, "-c", "from driver.saving.files import save;"
                        "save('closed/file', 'new')"], cwd=folder, check=True, **as_user())
        assert (folder / "closed/file").read_text() == "new"


def test_a_file_system_with_no_unnamed_files_works_too(disk, monkeypatch):
    monkeypatch.setattr(os, "O_TMPFILE", os.O_DIRECTORY)  # which is all that an old kernel sees
    files.save(disk / "file", "old")
    with pytest.raises(Failure), files.replacing(disk / "file") as file:
        file.write(b"a part")
        raise Failure("no more")
    assert contents(disk) == {disk / "file": b"old"}
    files.save(disk / "file", "new")
    assert contents(disk) == {disk / "file": b"new"}
