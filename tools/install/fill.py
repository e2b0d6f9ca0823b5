"""
fill TEMPLATE: prints the manual page or the bash completion, with each @NAME@ filled in. What the
command accepts is asked of the parser and the build themselves.
"""

import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

from driver import VERSION, failure, simulator
from driver.cli.arguments import COMMANDS, parser_for
from driver.cli.commands import lab
from driver.guest import mixes, workload
from driver.jobs import JOBS
from driver.labs import catalog

FILE_PLACEHOLDERS = ("FILE", "TRACE", "HOST", "DIR")


class Option(NamedTuple):
    names: tuple[str, ...]
    value: str  # its placeholder, its choices as a|b, or nothing for a switch
    help: str


def options_of(command: str) -> list[Option]:
    # argparse has no public way to list a parser's options.
    return [Option(tuple(action.option_strings),
                   "|".join(action.choices) if action.choices else str(action.metavar or ""),
                   action.help or "")
            for action in parser_for(command)._actions if action.option_strings]


def all_options() -> list[Option]:
    return list(dict.fromkeys(option for command in COMMANDS for option in options_of(command)))


def listed(kind: str) -> dict[str, str]:
    """The summary of each of the simulator's "policies" or "modules"."""
    rows = (line.strip().partition(" ") for line in simulator.lines([kind]))
    return {name: summary.strip() for name, _, summary in rows}


def roff(text: str) -> str:
    """The leading \\& keeps a first dot or quote from being read as a request."""
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")


def bold(text: str) -> str:
    return rf"\fB{roff(text)}\fR"


def item(term: str, text: str) -> str:
    return f".TP\n{term}\n{text}"


def command_item(name: str) -> str:
    summary, operands, options = COMMANDS[name]
    usage = f"{'[options] ' if options else ''}{operands}"
    return item(f"{bold('faultline ' + name)} {roff(usage)}",
                roff(summary) + (f"\n.br\nOptions: {roff(' '.join(options))}" * bool(options)))


def option_item(option: Option) -> str:
    return item(rf"{', '.join(map(bold, option.names))} \fI{roff(option.value)}\fR",
                roff(option.help))


def manual_parts() -> dict[str, str]:
    return {
        "VERSION": VERSION,
        "COMMANDS": "\n".join(map(command_item, COMMANDS)),
        "OPTIONS": "\n".join(map(option_item, all_options())),
        **{kind.upper(): "\n".join(item(bold(name), roff(summary))
                                   for name, summary in listed(kind).items())
           for kind in ("policies", "modules")},
        "PROGRAMS": ", ".join(map(bold, workload.bundled_programs())),
        "BAD_INPUT": str(failure.BAD_INPUT),
        "TIMEOUT": str(failure.TIMEOUT),
        "BROKEN": str(failure.BROKEN),
    }


def table(entries: dict[str, str]) -> str:
    return " ".join(f"[{name}]={shlex.quote(value)}" for name, value in entries.items())


def values_of(option: Option) -> str:
    """The words to offer, FILE for file names, or nothing for a number or free text."""
    if "--policy" in option.names:
        return " ".join([*listed("policies"), "all"])
    if "--read-ahead" in option.names:
        return " ".join(["none", *listed("modules"), "all"])
    if "--job" in option.names:
        return " ".join([*JOBS, "all"])
    if "--mix" in option.names:
        return " ".join([*mixes.BUNDLED, "all"])
    if option.value.startswith(FILE_PLACEHOLDERS):
        return "FILE"
    return " ".join(word for word in option.value.split("|") if re.fullmatch("[a-z0-9-]+", word))


def completion_parts() -> dict[str, str]:
    """As words of the shell."""
    return {
        "OPTIONS": table({name: " ".join(max(option.names, key=len)
                                         for option in options_of(name))
                          for name in COMMANDS}),
        "OPERANDS": table({name: command.operands for name, command in COMMANDS.items()}),
        "VALUES": table({name: values_of(option) for option in all_options()
                         if option.value for name in option.names}),
        "LAB_ACTIONS": shlex.quote(" ".join(lab.OPERANDS)),
        "LABS": shlex.quote(" ".join(each.name for each in [*catalog.LABS, catalog.CHALLENGE])),
        "PROGRAMS": shlex.quote(" ".join(workload.bundled_programs())),
    }


if __name__ == "__main__":
    template = Path(sys.argv[1])
    parts = {"faultline.1.in": manual_parts, "faultline.bash.in": completion_parts}[template.name]()
    sys.stdout.write(re.sub("@([A-Z_]+)@", lambda name: parts[name[1]], template.read_text()))
