"""Debian's programs as test cases: what to run, in which root, and what it must print."""

import lzma
import os
import shlex
import shutil
import subprocess
from typing import NamedTuple

from driver import debian
from driver.guest.root import on_host
from driver.jobs import JOBS, inputs, launch
from paths import shared


class Case(NamedTuple):
    root: object
    command: list
    files: list
    input: bytes = b""
    result: str | None = None  # a file to compare, in place of the standard output
    expected: bytes | None = None  # with none, qemu-i386 says


def fetched(packages):
    return debian.kept_root(f"tests/{packages.replace(' ', '+')}",
                            [*packages.split(), *debian.BASE])


def tools_root():
    return fetched("bc bzip2 jq lua5.4 m4 make python3-minimal sqlite3")


def own_job(name, folder):
    job, root = JOBS[name], launch.root_of(name)
    files = launch.write_inputs(name, folder)
    return Case(root, launch.command_of(name, root), files,
                (folder / job.input).read_bytes() if job.input else b"", job.result)


# The words that follow the program's name.
SHARED_ARGUMENTS = {
    "gnuplot": "plot.gp",
    "gs": "-q -dBATCH -dNOPAUSE -dNOSAFER -sDEVICE=ppmraw -r100 -sOutputFile=- page.ps",
    "cc1": "-quiet -nostdinc -O2 unit.c -o -",
    "abc": "-s -q 'read logic.pla;strash;rewrite;balance;print_stats'",
    "f2c": "",
    "sort": "--parallel=1 words",
    "xz": "-1 -T1 -c words",
}


def shared_job(name, folder):
    files = [shutil.copy(shared(f"programs/{file}"), folder)
             for file in ("plot.gp", "page.ps", "unit.c", "logic.pla")]
    (folder / "words").write_bytes(lzma.decompress(shared("programs/words.xz").read_bytes()))
    root = launch.root_of(name)
    return Case(root, [launch.command_of(name, root)[0], *shlex.split(SHARED_ARGUMENTS[name])],
                [*files, folder / "words"],
                shared("programs/sub.f").read_bytes() if name == "f2c" else b"")


SQL = """
    pragma mmap_size = 100000000;
    create table t(n integer primary key, word text);
    with recursive c(n) as (select 1 union all select n + 1 from c where n < 6000)
        insert into t select n, printf('%d %.100c', n * 7919 % 6007, 'x') from c;
    create index by_word on t(word);
    delete from t where n % 3 = 0;
    vacuum;
    pragma integrity_check;
    select count(*), sum(n), min(word), max(word) from t;"""

# Each is one process, so qemu-i386 can run it too. The file `text` is there.
ALONE = {
    "sqlite3": ["sqlite3", "store.db", SQL],
    "perl": ["perl", "-ne", '$n{$_}++ for split; END { print "$_ $n{$_}\\n" for sort keys %n }',
             "text"],
    "python3": ["python3", "-B", "-S", "-c", "import collections, zlib; text = open('text').read();"
                "print(collections.Counter(text.split()).most_common(50),"
                "zlib.crc32(zlib.compress(text.encode())))"],
    "awk": ["awk", "{ n[$2]++; sum += $1 } END { for (w in n) print w, n[w]; print sum }", "text"],
    "lua": ["lua", "-e", "t = {} for line in io.lines('text') do t[#t + 1] = line:reverse() end "
            "table.sort(t) print(table.concat(t, '\\n'))"],
    "jq": ["jq", "-Rsc", 'split("\\n") | map(split(" ")) | group_by(length) | map(length)', "text"],
    "bzip2": ["bzip2", "-c", "text"],
    "sed": ["sed", "-E", "s/([a-m])([aeiou])/\\2\\1/g;200q", "text"],
    "bash": ["bash", "-c", "declare -A n; while read -r _ w _; do n[$w]+=x; ((++i < 500)) || break;"
             "done < text; declare -p n"],
}

SCRIPT = """#!/bin/sh
set -e
mkdir -p /tmp/work/parts && cd /tmp/work
split -l 1500 /text parts/
tar -czf parts.tar.gz parts && mv parts before && tar -xzf parts.tar.gz
diff -r before parts
find parts -type f | sort | xargs cat | cut -d ' ' -f 2 | sort | uniq -c |
    awk '{ n += $1 } END { print n }'
rm -r before parts && ls
"""
MAKEFILE = """
all: twice ; @cat twice
twice: once ; @cat once once > $@
once: ; @echo made > $@
"""
PROGRAM = """#include <math.h>
#include <stdio.h>
int main(int count, char **words) { return printf("%s %.3f\\n", words[1], sqrt(count)) < 0; }
"""

# These start other programs. qemu-i386 would start the host's, so their answers are given here.
TOGETHER = ["script", "make", "gcc"]


def other_program(name, folder):
    text = inputs.text(150_000)
    files = {"text": text, "script": SCRIPT.encode(), "Makefile": MAKEFILE.encode(),
             "root.c": PROGRAM.encode()}
    for file, data in files.items():
        (folder / file).write_bytes(data)
    paths = [folder / file for file in files]
    if name == "gcc":
        return Case(fetched("gcc libc6-dev"),
                    ["sh", "-c", "cc -O2 root.c -lm -o /tmp/root && /tmp/root two"], paths,
                    expected=b"two 1.414\n")
    if name == "script":
        return Case(tools_root(), ["/script"], paths,
                    expected=b"%d\nparts.tar.gz\n" % len(text.splitlines()))
    if name == "make":
        return Case(tools_root(), ["make"], paths, expected=b"made\nmade\n")
    return Case(tools_root(), ALONE[name], paths)


def under_qemu(case, folder):
    """qemu-i386 looks in the root for only some calls, so two programs are told where it is."""
    name = case.command[0]
    program = on_host(case.root, name if "/" in name else f"/usr/bin/{name}")
    resources = [*case.root.glob("usr/share/ghostscript/*/Resource")]
    # A file that the root lacks is taken from the host, and the host's /etc/papersize may say A4.
    environment = {"PYTHONHOME": f"{case.root}/usr", "PAPERSIZE": "letter"}
    for path in resources:
        environment["GS_LIB"] = f"{path}/Init:{path}:{path.parent}/iccprofiles"
        environment["GS_OPTIONS"] = f"-dNOSAFER -sICCProfilesDir={path.parent}/iccprofiles/"
    done = subprocess.run([shutil.which("qemu-i386"), "-L", case.root, "-0", os.path.basename(name),
                           "-E", f"LD_LIBRARY_PATH={case.root}/usr/lib/i386-linux-gnu",
                           program, *case.command[1:]], cwd=folder, env=environment,
                          input=case.input, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return (folder / case.result).read_bytes() if case.result else done.stdout
