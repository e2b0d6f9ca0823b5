"""Finds the commands on the manual's pages. docs/testing.md gives the rules."""

import re
import shutil
import textwrap
from typing import NamedTuple

from paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUEST_PROMPT = "faultline> "
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
BLOCK = re.compile(r"^```(\w*)\n((?s:.*?))^```$|(?<=\n\n)((?:    .*\n|\n(?=    ))+)", re.M)

# A block holds commands if a line starts like this, or if its first word is a host's program.
COMMAND = re.compile(r"^((faultline|make|sudo|cd|export|for)( |$)|gdb|qemu-|i686-|tools/|build/|"
                     r"[~.]/|[A-Z_]+=)", re.M)


class Command(NamedTuple):
    line: str
    shown: str = ""  # what the page says that it prints


def blocks(page):
    for language, fenced, indented in BLOCK.findall(page.read_text()):
        if indented or language == "sh":
            yield textwrap.dedent(fenced or indented)


def commands_in(block):
    if block.startswith("$ "):
        return [Command(line, shown) for line, shown in
                re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)]
    if not COMMAND.search(block) and not shutil.which(block.split()[0]):
        return []
    # An indented line, or the end of a loop, goes on from the line before.
    return [Command(line) for line in re.split(r"\n+(?![ \n]|done\b)", block) if line]


def commands(page):
    return [command for block in blocks(page) for command in commands_in(block)]


def guest_lines(page):
    return re.findall(f"^{GUEST_PROMPT}(.*)", "".join(blocks(page)), re.M)


def quoted(page):
    """What stands between backquotes, in sentences and tables."""
    return re.findall(r"`([^`]+)`", FENCED.sub("", page.read_text()).replace("\n", " "))


def plain(text):
    """Without blank lines and layout, and without the addresses, which each build changes."""
    text = re.sub(r"\b[0-9a-f]{8}\b|\+0x[0-9a-f]+|(?<=\.c):\d+|(?<=\.asm):\d+", "#", text)
    return "".join(" ".join(line.split()) + "\n" for line in text.splitlines() if line.strip())


def agrees(shown, printed):
    parts = map(re.escape, re.split(r"^\.\.\.\n", plain(shown), flags=re.M))
    return bool(re.fullmatch(r"(?:.*\n)+".join(parts), plain(printed)))
