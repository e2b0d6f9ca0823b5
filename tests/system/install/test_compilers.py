"""Which compiler make chooses for the kernel, and when its warnings are errors."""

import shutil
import subprocess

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
