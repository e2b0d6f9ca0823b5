"""The parts of the bash completion that come from the code, as words of the shell."""

import re
import shlex

from driver.cli.arguments import COMMANDS
from driver.cli.commands import lab
from driver.guest import mixes, workload
from driver.labs import catalog

from . import facts

FILE_PLACEHOLDERS = ("FILE", "TRACE", "HOST", "DIR")


def table(entries: dict[str, str]) -> str:
    return " ".join(f"[{name}]={shlex.quote(value)}" for name, value in entries.items())


def values_of(option: facts.Option) -> str:
    """The words to offer, FILE for file names, or nothing for a number or free text."""
    if "--policy" in option.names:
        return " ".join([*facts.policies(), "all"])
    if "--mix" in option.names:
        return " ".join([*mixes.BUNDLED, "all"])
    if option.value.startswith(FILE_PLACEHOLDERS):
        return "FILE"
    return " ".join(word for word in option.value.split("|") if re.fullmatch("[a-z0-9-]+", word))


def parts() -> dict[str, str]:
    return {
        "OPTIONS": table({name: " ".join(max(option.names, key=len)
                                         for option in facts.options_of(name))
                          for name in COMMANDS}),
        "OPERANDS": table({name: command.operands for name, command in COMMANDS.items()}),
        "VALUES": table({name: values_of(option) for option in facts.all_options()
                         if option.value for name in option.names}),
        "LAB_ACTIONS": shlex.quote(" ".join(lab.OPERANDS)),
        "LABS": shlex.quote(" ".join(each.name for each in [*catalog.LABS, catalog.CHALLENGE])),
        "PROGRAMS": shlex.quote(" ".join(workload.bundled_programs())),
    }
