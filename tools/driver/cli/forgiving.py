"""Takes a command line as it was meant where that is certain, and otherwise suggests how."""

import os
import re
from typing import Iterable

from ..failure import Failure, note
from .options.common import PLAN, SCOPE, Command, Table

PAGE = re.compile(r"0x[0-9a-f]+[rw*]?|[a-z]{0,2}[0-9]+[a-z*]?|[a-z][rw*]?|tick", re.IGNORECASE)
HEX = re.compile(r"[rw]?[0-9a-f]+[rw*]?", re.IGNORECASE)
POLICY = re.compile(r"(?!tick$)(2q|s3-fifo|[a-z]{3}[a-z-]*)(:.+)?", re.IGNORECASE)
UNIT = re.compile(r"[num\u00b5\u03bc]?s")
TIMES = ("-time", "--disk-latency", "--quantum", "--timeout")
# Where a command lacks an option for a reason.
REFUSED = {("record", "--read-ahead"): "a recording is made without read-ahead; give --read-ahead "
                                       "to sim or replay, with the trace"}
FILE_NAME = re.compile(r"/|\.[a-z]\w*$", re.IGNORECASE)


def join_values(words: list[str], table: Table) -> list[str]:
    """The shell splits "--policy lru, clock" and "--fault-time 8 ms". This joins them again."""
    lists = {name for name, settings in table.items()
             if settings.get("metavar") == "LIST" or name in SCOPE}
    joined: list[str] = []
    is_in_list = False
    for word in words:
        if is_in_list and not word.startswith("--") and (
                joined[-1].endswith(",") or word.startswith(",")):
            joined[-1] += word
        elif UNIT.fullmatch(word) and joined[1:] and joined[-2].endswith(TIMES):
            joined[-1] += word
        elif joined[-1:] == ["--match"]:
            joined[-1] += "=" + word  # it may start with a dash
        elif joined and joined[-1] in lists and not word.startswith("--"):
            joined[-1] += "=" + word  # or argparse would take "-,page" for an option
            is_in_list = True
        else:
            joined.append(word)
            is_in_list = "=" in word and word.partition("=")[0] in lists
    return joined


def likely(word: str, names: Iterable[str]) -> str:
    """A question to add to a complaint about `word`, or nothing if no name is like it."""
    import difflib

    by_stem = {name.lstrip("-"): name for name in names}
    stem = word.lstrip("-\u2013\u2014").lower()
    close = ([name for name in by_stem if len(stem) > 2 and stem.startswith(name)]
             or difflib.get_close_matches(stem, by_stem, 1, 0.7)
             or [name for name in by_stem if stem and name.startswith(stem)])
    return f" (did you mean {by_stem[close[0]]}?)" if close else ""


def looks_like_option(word: str) -> bool:
    """A typed string may hold "-", "->" and a closing "-1". Word processors turn -- into a dash."""
    return bool(re.match(r"--|-[^\d>\s]|[\u2013\u2014]-?[a-z]{3}", word))


def check_no_options(operands: list[str], command: str, commands: dict[str, Command]) -> None:
    own = commands[command].options
    for word in filter(looks_like_option, operands):
        name = word.partition("=")[0]
        if word == operands[0] and (command, name) in REFUSED:
            raise Failure(REFUSED[command, name])
        others = [other for other in commands if name in commands[other].options]
        if word != operands[0] and "PROGRAM" in commands[command].operands:
            hint = f" (if it is for {operands[0]}, put the program after --)"
        else:
            hint = f" (it is for {', '.join(others)})" if others else likely(name, own)
        raise Failure(f"unknown option {word!r}{hint}; {command} takes {', '.join(own) or 'none'}")


def check_after_dashes(words: list[str], command: Command, is_bundled: bool) -> None:
    """A real program may have an option that is spelt as one of ours, so it only gets a note."""
    runs_program = "PROGRAM" in command.operands
    for index, word in enumerate(words):
        name = word.partition("=")[0]
        if not name.startswith("--") or name not in command.options:
            continue
        if not runs_program or index == 0:
            raise Failure(f"{name} stands after --, where options end; put it before the --")
        if is_bundled or name in PLAN | SCOPE:
            note(f"{name} stands after --, so it goes to {words[0]}; "
                 "if it is meant for faultline, put it before the --")


def check_one_program(words: list[str]) -> None:
    """A second -- may be the program's own, so this too is only a note."""
    if "--" in words[1:-1]:
        other = words[words.index("--", 1) + 1]
        note(f"compare runs one program, so the second -- and {other} go to {words[0]} as "
             "arguments; to compare two programs, give each a command of its own")


def is_typed_string(operands: list[str], is_hex: bool = False) -> bool:
    """
    Whether these are references, and not the name of a file. A misspelt name must not be
    simulated as a string of pages, so most of the words have to look like pages.
    """
    if any(FILE_NAME.search(word) or os.path.isfile(word) for word in operands):
        return False
    if "-" in operands[:1] + operands[-1:]:
        return False
    text = " ".join(operands)
    words = re.findall(r"[\w*]+", text)
    pages = [word for word in words if PAGE.fullmatch(word)
             or (HEX.fullmatch(word) and (is_hex or re.search(r"\d", word)))]
    if os.path.exists(text) or (len(words) < 2 and not text.isdigit() and not is_hex):
        return False
    return 2 * len(pages) > len(words) if re.search(r"[\s,]", text) else pages == words


def check_stray_values(words: list[str], operands: list[str], table: Table) -> None:
    """Finds what was meant for an option, and would be counted as references."""
    for word in operands:
        name, equals, value = word.partition("=")
        if equals and f"--{name}" in table and not os.path.exists(word):
            raise Failure(f"{word!r} is no trace; did you mean --{name} {value}?")
    for before, word in zip(words, words[1:]):
        if (before.startswith("--policy=") and len(operands) > 1 and POLICY.fullmatch(word)
                and not os.path.exists(word)):
            joint = "-" if word.lower() in ("chance", "handed", "set") else ","
            raise Failure(f"{word!r} is no trace; did you mean "
                          f"--policy {before.partition('=')[2]}{joint}{word}?")
    are_together = any(words[at:at + len(operands)] == operands for at in range(len(words) + 1))
    if not are_together or (len(operands) > 1 and any(" " in word for word in operands)):
        shown = " ".join(map(repr, operands))[:200]
        raise Failure(f"give one trace, in one place, and join the items of a list with commas; "
                      f"these words belong to no option: {shown}")
