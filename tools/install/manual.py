"""The parts of the manual page that come from the code, as roff."""

from driver import VERSION, failure
from driver.guest import workload

from . import facts


def roff(text: str) -> str:
    """The leading \\& keeps a first dot or quote from being read as a request."""
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")


def bold(text: str) -> str:
    return rf"\fB{roff(text)}\fR"


def item(term: str, text: str) -> str:
    return f".TP\n{term}\n{text}"


def command_item(command: facts.Command) -> str:
    names = [option.names[0] for option in command.options if "--help" not in option.names]
    usage = f"{'[options] ' if names else ''}{command.operands}"
    return item(f"{bold('faultline ' + command.name)} {roff(usage)}",
                roff(command.summary) + (f"\n.br\nOptions: {roff(' '.join(names))}" * bool(names)))


def option_item(option: facts.Option) -> str:
    return item(rf"{', '.join(map(bold, option.names))} \fI{roff(option.value)}\fR",
                roff(option.help))


def parts() -> dict[str, str]:
    return {
        "VERSION": VERSION,
        "COMMANDS": "\n".join(map(command_item, facts.commands())),
        "OPTIONS": "\n".join(map(option_item, facts.all_options())),
        "POLICIES": "\n".join(item(bold(name), roff(summary))
                              for name, summary in facts.policies().items()),
        "PROGRAMS": ", ".join(map(bold, workload.bundled_programs())),
        "BAD_INPUT": str(failure.BAD_INPUT),
        "TIMEOUT": str(failure.TIMEOUT),
        "BROKEN": str(failure.BROKEN),
    }
