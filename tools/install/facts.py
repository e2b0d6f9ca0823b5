"""What the command accepts, asked of the parser and the build themselves."""

from typing import NamedTuple

from driver import simulator
from driver.cli import arguments


class Option(NamedTuple):
    names: tuple[str, ...]
    value: str  # its placeholder, its choices as a|b, or nothing for a switch
    help: str


def options_of(command: str) -> list[Option]:
    # argparse has no public way to list a parser's options.
    return [Option(tuple(action.option_strings),
                   "|".join(action.choices) if action.choices else str(action.metavar or ""),
                   action.help or "")
            for action in arguments.parser_for(command)._actions if action.option_strings]


def all_options() -> list[Option]:
    return list(dict.fromkeys(option for command in arguments.COMMANDS
                              for option in options_of(command)))


def policies() -> dict[str, str]:
    rows = (line.split(maxsplit=1) for line in simulator.lines(["policies"]))
    return {name: summary.strip() for name, summary in rows}
