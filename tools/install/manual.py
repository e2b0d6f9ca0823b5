"""The parts of the manual page that come from the code, as roff."""

from driver import VERSION, failure
from driver.cli.arguments import COMMANDS
from driver.guest import workload

from . import facts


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


def option_item(option: facts.Option) -> str:
    return item(rf"{', '.join(map(bold, option.names))} \fI{roff(option.value)}\fR",
                roff(option.help))


def parts() -> dict[str, str]:
    return {
        "VERSION": VERSION,
        "COMMANDS": "\n".join(map(command_item, COMMANDS)),
        "OPTIONS": "\n".join(map(option_item, facts.all_options())),
        "POLICIES": "\n".join(item(bold(name), roff(summary))
                              for name, summary in facts.policies().items()),
        "PROGRAMS": ", ".join(map(bold, workload.bundled_programs())),
        "BAD_INPUT": str(failure.BAD_INPUT),
        "TIMEOUT": str(failure.TIMEOUT),
        "BROKEN": str(failure.BROKEN),
    }
