"""Which compiler make chooses, when its warnings are errors, and what newer ones warn of."""

import json
import os
import re
import shutil
import subprocess
from collections import defaultdict

import pytest

from installed import path_with
from paths import ROOT


def compile_command(folder, *compilers, settings=()):
    """What make would run on a machine that has only these cross compilers."""
    path = path_with(folder / "bin", "sed", "find", "mkdir", "cmp", "make")
    for compiler in compilers:
        (path / compiler).symlink_to(shutil.which("true"))
    done = subprocess.run(["make", "-n", f"BUILD={folder}/build", *settings,
                           f"{folder}/build/cross/mm/fault/fault.o"], cwd=ROOT, check=True,
                          text=True, capture_output=True, env={"PATH": str(path)})
    return next(line for line in done.stdout.splitlines() if "mm/fault/fault.c" in line)


@pytest.mark.parametrize("present", [
    ["i686-elf-gcc", "i686-linux-gnu-gcc", "x86_64-elf-gcc"],
    ["i686-linux-gnu-gcc", "x86_64-elf-gcc"], ["x86_64-elf-gcc"]])
def test_a_cross_compiler_is_used_and_never_the_hosts(present, tmp_path):
    assert present[0] in compile_command(tmp_path, "gcc", "cc", *present).split()


@pytest.mark.parametrize("settings", [[], ["CI=true"]])
def test_warnings_are_errors_in_ci_only(settings, tmp_path):
    assert ("-Werror" in compile_command(tmp_path, settings=settings)) == bool(settings)


def strings_with_no_room_for_a_nul(command, files):
    """GCC 15 warns of these under -Wextra. Older ones do so only when asked to check for C++."""
    done = subprocess.run([*command.split(), "-fsyntax-only", "-Wc++-compat", *files], cwd=ROOT,
                          text=True, capture_output=True, env={**os.environ, "LC_ALL": "C"})
    assert done.returncode == 0, done.stderr[-2000:]
    return re.findall(r"^(.*): warning: initializer-string", done.stderr, re.M)


def test_a_string_with_no_room_for_its_nul_is_noticed(tmp_path):
    (tmp_path / "a.c").write_text('char fits[3] = "ab";\nstruct { char a[2]; } full = {"ab"};\n')
    assert len(strings_with_no_room_for_a_nul("gcc", [tmp_path / "a.c"])) == 1


@pytest.mark.full
def test_every_string_has_room_for_its_nul():
    files_by_command = defaultdict(list)
    for entry in json.loads((ROOT / "compile_commands.json").read_text()):
        compiler, flags = entry["command"].partition(" -c ")[0].split(maxsplit=1)
        if entry["file"].startswith(("tests/programs/", "tools/bench/")):
            compiler = "i686-linux-gnu-gcc"  # an editor is given the host's
        files_by_command[f"{compiler} {flags}"].append(entry["file"])
    assert files_by_command
    for command, files in files_by_command.items():
        assert strings_with_no_room_for_a_nul(command, files) == []
