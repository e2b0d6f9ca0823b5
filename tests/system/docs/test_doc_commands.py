"""The commands in the README and the manual work as they are typed."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import manual
from console import Console
from driver.cli import arguments
from kernel_runs import results, waiting_for_gdb
from manual import PAGES
from paths import BUILD, ROOT, copy_with_build

# Studies, benchmarks, tests, interactive targets and whatever needs root only get make -n.
STAND_INS = r"""
set -o pipefail
faultline() { "$CHECKOUT/tools/faultline" "$@"; }
make() {
    local word flags=
    for word; do
        case $word in
        *=* | -* | busybox | compare | core | help | install | iso | test-programs | uninstall) ;;
        *) flags=-n ;;
        esac
    done
    command make $flags "$@"
}
sudo() { if [ "$1" = make ]; then "$@" -n; else "$@"; fi; }
"""
GDB = "gdb-multiarch "  # has a test of its own, which gives it a machine to talk to


def named(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def checkout_for(page, folder):
    """With the objects, and with the file that the page tells its reader to save."""
    text, copy = page.read_text(), folder / "faultline"
    unneeded = [ROOT / ".git", *(BUILD / name for name in ("mypy", "releases", "root", "traces"))]
    if "make test-programs" not in text:
        unneeded += [BUILD / name for name in ("checked", "counted", "programs", "unit")]
    copy_with_build(copy, lambda at, names: [name for name in names if Path(at, name) in unneeded],
                    symlinks=True)
    for path, source in re.findall(r"Save it as `(.*?)`:\n\n```\w+\n(.*?)```", text, re.S):
        (copy / path).write_text(source)
    return copy


def failures(commands, copy):
    """Runs them in one shell, and describes each that failed or printed something else."""
    home = copy.parent
    script = "".join(f"{{ {command.line}\n}} >~/{n}.out 2>~/{n}.err; echo $? >~/{n}.status\n"
                     for n, command in enumerate(commands))
    environment = {"XDG_CACHE_HOME": str(Path.home() / ".cache"), **os.environ, "HOME": str(home),
                   "CHECKOUT": str(copy), "MAKEFLAGS": "", "MAKELEVEL": "0"}
    subprocess.run(["timeout", "1500", "bash", "-c", STAND_INS + script], cwd=copy, check=True,
                   env=environment, stdin=subprocess.DEVNULL)
    for n, (line, shown) in enumerate(commands):
        out, err, status = ((home / f"{n}.{part}").read_text(errors="replace")
                            for part in ("out", "err", "status"))
        is_right = not shown or any(manual.agrees(shown, text)
                                    for text in (out, out + err, err + out))
        if not is_right or (int(status) and not shown.startswith("faultline: ")):
            yield f"$ {line}\n{out[-2000:]}{err[-2000:]}status {status}"


@pytest.mark.full
@named([page for page in PAGES if manual.commands(page)])
def test_a_pages_commands_work(page, tmp_path):
    commands = [command for command in manual.commands(page) if not command.line.startswith(GDB)]
    if page != PAGES[0]:  # the README has run it, and it is slow
        commands = [command for command in commands if command.line != "make compare"]
    found = list(failures(commands, checkout_for(page, tmp_path)))
    shutil.rmtree(tmp_path / "faultline")
    assert not found, "\n".join(found)


def test_a_wrong_page_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Good:\n\n    echo a \\\n        b\n\nOr:\n\n    $ seq 3\n    1\n    ...\n\n"
                    "Bad:\n\n    $ seq 2\n    1\n\n```sh\nfalse | cat\n```\n\n    make nosuch\n")
    (tmp_path / "empty").mkdir()
    commands = manual.commands(page)
    assert len(commands) == 5
    assert [text.splitlines()[0] for text in failures(commands, tmp_path / "empty")] == [
        "$ seq 2", "$ false | cat", "$ make nosuch"]


def test_the_targets_and_options_in_sentences_exist():
    rules = "".join(path.read_text() for path in
                    [ROOT / "Makefile", *ROOT.glob("mk/*.mk"), ROOT / "labs/kit/student.mk"])
    targets = set(" ".join(re.findall(r"^([a-z][a-z -]*):", rules, re.M)).split())
    wrong = []
    for page in PAGES:
        for text in manual.quoted(page):
            if found := re.match(r"(?:sudo )?make ([a-z][a-z-]*)$|make ([a-z-]+) [A-Z]+=", text):
                wrong += [(page.name, text)] * ((found[1] or found[2]) not in targets)
            elif found := re.match(r"(?:tools/)?faultline ([a-z]+)(.*?)(?: -- |$)", text):
                known = (arguments.parser_for(found[1])._option_string_actions
                         if found[1] in arguments.COMMANDS else None)
                options = set(re.findall(r" (--?[a-z][a-z-]*)", found[2]))
                wrong += [(page.name, text)] * (known is None or not options <= set(known))
    assert wrong == []


@pytest.mark.full
@named([page for page in PAGES if manual.guest_lines(page)])
def test_a_pages_lines_work_at_the_kernels_shell(page, tmp_path):
    with Console(tmp_path) as shell:
        shell.read_until()
        for line in manual.guest_lines(page):
            printed = shell.run(line)
            assert re.fullmatch(r"(The live view is on .*\n.*make qemu-screen\n)?"
                                r"(\[faults .*\]\n|\[\d+\]\n|.*: \d+ pages.*\n)*", printed), printed


@pytest.mark.full
def test_the_page_on_debugging_works_in_gdb(tmp_path):
    page = ROOT / "docs" / "debugging.md"
    (line,) = [command.line for command in manual.commands(page) if command.line.startswith(GDB)]
    table = page.read_text().partition("| to | type |")[2].partition("\n\n")[0]
    typed = re.findall(r"`(.*?)`", table)
    breaks = [text for text in typed if text.startswith("break ")]
    script = tmp_path / "script"  # gdb gives a script up at its first error
    script.write_text("\n".join([*breaks, "continue", "delete", *typed[len(breaks):], "continue"]))
    with waiting_for_gdb(BUILD, "-- loop 1536 2", "-initrd", "initrd.tar") as port:
        words = shlex.split(line.replace(":1234", f":{port}"))
        words[0] = shutil.which(words[0]) or "gdb"
        done = subprocess.run([*words, "-batch", "-nx", "-x", script], cwd=ROOT,
                              capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr[-1000:]
    for sign in ("is_write = ", '"loop', "working_area = 0", "main (argc=3"):
        assert sign in done.stdout, done.stdout


@pytest.mark.full
def test_the_table_of_the_workloads_faults_is_true():
    page = (ROOT / "docs" / "lru-war.md").read_text()
    heading, _, *rows = re.search(r"^\| workload .*?\n\n", page, re.M | re.S)[0].strip().split("\n")
    shown = {(row.split("`")[1], policy.strip(" `")): int(cell.replace(",", ""))
             for row in rows for policy, cell in zip(heading.split("|"), row.split("|"))
             if "`" in policy}
    assert shown == {(result["workload"], result["policy"]): result["counters"]["faults"]
                     for result in results("compare")}
