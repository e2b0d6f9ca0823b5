"""Files that can be run, and files that are refused with the reason."""

import hashlib
import random
import re
import struct
import subprocess

import pytest

from case_programs import run
from kernel_runs import PROGRAMS, faultline

COMPILER = "i686-linux-gnu-gcc"
HELLO = '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n'
LIBRARIES = [f"--file=/usr/i686-linux-gnu/lib/{name}:/lib/"
             for name in ("ld-linux.so.2", "libc.so.6")]
CLASS, MACHINE, ENTRY, FIRST_SEGMENT_ADDRESS = 4, 18, 24, 52 + 8

DESCRIBE_SELF = r"""
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
extern char _start[];
int main(void)
{
    printf("%d %s %s %.3s %d %s\n", errno, (char *)getauxval(AT_EXECFN),
           (char *)getauxval(AT_PLATFORM), (char *)getauxval(AT_BASE) + 1,
           getauxval(AT_ENTRY) == (unsigned long)_start, getenv("WORD"));
}
"""


def compiled(path, *flags, source=HELLO):
    subprocess.run([COMPILER, *flags, "-xc", "-", "-o", path], input=source, text=True, check=True)
    return path.read_bytes()


def good():
    return (PROGRAMS / "progress").read_bytes()


def patched(offset, layout, value):
    damaged = bytearray(good())
    struct.pack_into(layout, damaged, offset, value)
    return damaged


UNUSABLE = {
    "not an ELF": lambda path: b"",
    "truncated": lambda path: good()[:5000],
    "64-bit": lambda path: patched(CLASS, "B", 2),
    "another processor": lambda path: patched(MACHINE, "<H", 40),
    "dynamically linked": compiled,
    "object file": lambda path: compiled(path, "-c"),
    "shared library": lambda path: compiled(path, "-shared", "-fPIC"),
    "entry point": lambda path: patched(ENTRY, "<I", 0xc0100000),
    "outside the addresses": lambda path: patched(FIRST_SEGMENT_ADDRESS, "<I", 0xc0000000),
}


@pytest.mark.parametrize("reason", UNUSABLE)
def test_an_unusable_file_is_refused_with_the_cure(reason, tmp_path):
    path = tmp_path / "program"
    path.write_bytes(UNUSABLE[reason](path))
    done = faultline("run", "--", path)
    assert done.returncode == 2
    assert re.fullmatch(f".*{reason}.*{COMPILER} -static .*\n", done.stderr)


def test_execve_refuses_it_too_and_the_caller_goes_on(tmp_path):
    compiled(tmp_path / "dynamic")
    done = run("exec", "--file", tmp_path / "dynamic", arguments=["refused", "/dynamic"])
    assert done.returncode == 0
    assert re.search(f"dynamically linked.*{COMPILER} -static", done.stderr)


@pytest.mark.parametrize("flags", ["-pie", "-no-pie"])
def test_a_dynamic_program_runs_through_its_loader(flags, tmp_path):
    compiled(tmp_path / "self", flags, source=DESCRIBE_SELF)
    done = faultline("run", "--frames", 16, *LIBRARIES, "--env", "WORD=two words", "--",
                     tmp_path / "self")
    assert done.stdout == b"0 /bin/self i686 ELF 1 two words\n", done.stderr


def test_the_first_program_is_looked_for_on_its_path(tmp_path):
    for folder in ("first/self", "second", "third"):
        (tmp_path / folder).mkdir(parents=True)
    for folder in ("second", "third"):
        compiled(tmp_path / folder / "self", source=DESCRIBE_SELF)
    done = faultline("run", "--root", tmp_path, *LIBRARIES, "--env",
                     "PATH=/none:/first:/second:/third", "--", "self")
    assert done.stdout.split()[:2] == [b"0", b"/second/self"], done.stderr


def test_a_damaged_loader_is_named(tmp_path):
    compiled(tmp_path / "dynamic")
    (tmp_path / "loader").write_bytes(good()[:100])
    (tmp_path / "loader").chmod(0o755)
    done = faultline("run", "--file", f"{tmp_path}/loader:/lib/ld-linux.so.2", "--",
                     tmp_path / "dynamic")
    assert done.returncode == 2
    assert "its loader /lib/ld-linux.so.2 cannot be used: it is truncated" in done.stderr


@pytest.mark.parametrize("text, status, said", [
    (b"#!/bin/echo one  word\n", 0, "one  word /bin/script last"),
    (b"#!/bin/sh\n", 2, "a script for /bin/sh, which is not there; give a root"),
    (b"#!/bin/echo\r\n", 2, "Windows ending"), (b"#!\n", 2, "names no interpreter"),
    (b"#!/bin/script\n", 2, "more than 4 deep"), (b"#!/bin\n", 2, "permission to execute")])
def test_a_script_runs_or_is_refused_with_the_cause(text, status, said, tmp_path):
    (tmp_path / "script").write_bytes(text)
    done = faultline("run", "--", tmp_path / "script", "last")
    assert done.returncode == status and said in done.stdout.decode() + done.stderr


@pytest.mark.parametrize("flags", ["-static", "-static-pie", "-static -Wl,-z,noseparate-code"])
def test_a_static_program_runs_however_it_is_linked(flags, tmp_path):
    compiled(tmp_path / "hello", *flags.split())
    done = faultline("run", "--frames", 8, "--", tmp_path / "hello")
    assert (done.returncode, done.stdout) == (0, b"hello\n"), done.stderr


@pytest.mark.parametrize("boot", ["direct", pytest.param("grub", marks=pytest.mark.full)])
def test_a_large_module_is_not_handed_out_as_free_memory(boot, tmp_path):
    """The file takes nearly half of the RAM, and the program first dirties most of the rest."""
    data = random.Random(1).randbytes(14 << 20)
    (tmp_path / "large").write_bytes(data)
    done = run("files", "--boot", boot, "--mem", 34, "--frames", 2000, "--swap", 1000, "--file",
               tmp_path / "large", arguments=["dirty_memory_then_run", "/bin/cat", "/large"])
    assert hashlib.md5(done.stdout).digest() == hashlib.md5(data).digest(), done.stderr
