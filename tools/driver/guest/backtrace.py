"""Adds files and lines to a panic's backtrace. The kernel knows only its functions' names."""

import re
import shutil
import subprocess

from .. import home

TOOLS = ["i686-linux-gnu-addr2line", "i686-elf-addr2line", "x86_64-elf-addr2line", "addr2line"]
CALL = re.compile(r"^  ([0-9a-f]{8})  (\w+\+0x[0-9a-f]+)\r?$", re.MULTILINE)
PLACE = re.compile(r"\b(?=((?:base|boot|kernel|mm|tests)(?:/[\w-]+)+\.\w+)(:\d+))")

Place = tuple[str, str]  # a function, and its file and line


def short_place(line: str) -> str:
    """The path from the top of the tree. The kernel may have been built in any folder."""
    endings = PLACE.findall(line)
    in_this_tree = [(path, number) for path, number in endings if (home.ROOT / path).exists()]
    return "".join((in_this_tree or endings or [""])[0])


def look_up(addresses: list[int]) -> list[list[Place]]:
    """For each address: the functions that were inlined there, and then the one that holds them."""
    tool = next((name for name in TOOLS if shutil.which(name)), None)
    if not tool:
        return []
    done = subprocess.run([tool, "-afi", "-e", home.KERNEL, *map(hex, addresses)], text=True,
                          errors="replace", stdin=subprocess.DEVNULL, capture_output=True)
    answers = [part.splitlines() for part in re.split(r"^0x\w+\n", done.stdout, flags=re.M)[1:]]
    return [list(zip(lines[::2], map(short_place, lines[1::2]))) for lines in answers]


def with_lines(panic: str) -> str:
    """The text stays as it is where binutils or the kernel's debugging information is missing."""
    addresses = [int(call[1], 16) for call in CALL.finditer(panic)]
    # All but the first are return addresses, which lie just after their calls.
    answers = look_up(addresses[:1] + [each - 1 for each in addresses[1:]]) if addresses else []
    if len(answers) != len(addresses):
        return panic

    def describe(call: re.Match[str]) -> str:
        *inlined, (_, place) = answers.pop(0)
        lines = [f"  (inline)  {name:32} {where}" for name, where in inlined if where]
        return "\n".join([*lines, f"  {call[1]}  {call[2]:32} {place}".rstrip()])
    return CALL.sub(describe, panic)
