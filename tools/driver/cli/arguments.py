"""The command line: finds the command, and reads its options and operands."""

import argparse
import os
from typing import NoReturn

from .. import VERSION, Options
from ..failure import Failure
from ..guest import mixes
from . import disk, forgiving
from .options import labs, programs, simulation, traces
from .options.common import attribute_of
from .options.values import Written

COMMANDS = programs.COMMANDS | simulation.COMMANDS | traces.COMMANDS | labs.COMMANDS
SEVERAL_TRACES = ("sim", "replay")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(message.removeprefix("argument "))


def overview() -> str:
    lines = [f"  {name:9} {summary}" for name, (summary, _, _) in COMMANDS.items()]
    return "\n".join(["usage: faultline COMMAND [options]", "", *lines, "",
                      "'faultline COMMAND --help' lists the options; --version gives the version."])


def parser_for(command: str) -> Parser:
    summary, operands, table = COMMANDS[command]
    parser = Parser(prog=f"faultline {command}", usage=f"%(prog)s [options] {operands}",
                    description=summary, allow_abbrev=False)
    # Options that this command lacks have their defaults, so that shared code can read them all.
    defaults = {attribute_of(name, other.options): settings.get("default")
                for other in reversed(COMMANDS.values())
                for name, settings in other.options.items()}
    for name, settings in table.items():
        settings = dict(settings)
        action = parser.add_argument(name, *settings.pop("aliases", []), **settings)
        del defaults[action.dest]
    parser.set_defaults(**defaults)
    return parser


def are_traces(command: str, operands: list[str]) -> bool:
    """Whether these are several traces for one sweep."""
    return command in SEVERAL_TRACES and len(operands) > 1 and all(map(os.path.isfile, operands))


def advice_on_several(command: str, operands: list[str]) -> str:
    if command not in SEVERAL_TRACES or not any(map(os.path.isfile, operands)):
        return ""
    other = next(word for word in operands if not os.path.isfile(word))
    return f". It takes several if each is a plain file, and {other!r} is none"


def take_operands(options: Options, operands: list[str]) -> None:
    expected = COMMANDS[options.command][1]
    takes_string = expected == "TRACE" and options.command in simulation.COMMANDS
    options.is_typed = takes_string and forgiving.is_typed_string(
        operands, is_hex=options.base == "16" or options.format in ("hex", "address"))
    if are_traces(options.command, operands):
        options.trace = operands[0]
    elif expected == "TRACE":
        if len(operands) != 1 and not options.is_typed:
            typed = ', or the references themselves, as in "1 2 3 1"' if takes_string else ""
            raise Failure(
                f"{options.command} takes one trace: a path, or - for standard input{typed}"
                + advice_on_several(options.command, operands))
        options.trace = " ".join(operands)
    elif operands and not expected:
        raise Failure(f"{options.command} takes no argument, but got {operands[0]!r}")
    elif not operands and not options.job and expected.startswith("-"):
        raise Failure(f"no program was given; usage: faultline {options.command} {expected}")
    options.program = operands
    options.traces = (list(dict.fromkeys(operands)) if are_traces(options.command, operands)
                      else [options.trace] if expected == "TRACE" else [])


def settle_scope(options: Options) -> None:
    """Mixes have defaults of their own, and shares imply the scope that has them."""
    if options.mix and options.program:
        raise Failure("give --mix or a program, not both; -- mix MEMBER... runs a mix of your own")
    if options.mix or options.program[:1] == ["mix"]:
        options.frames = options.frames or [mixes.FRAMES]
        if options.command == "compare":
            options.policy = mixes.POLICIES if options.policy is None else options.policy
            options.scope = options.scope or ["global", "partitioned"]
    options.scope = options.scope or ["partitioned" if options.shares else "global"]
    if options.shares and "partitioned" not in options.scope:
        raise Failure("--shares needs --scope partitioned")


def settle_sweep(options: Options) -> None:
    """A summary needs lru's rows, and an account of the faults needs opt's too."""
    options.job = list(dict.fromkeys(options.job or []))
    if len(options.job) > 1 and options.command != "compare":
        raise Failure(f"{options.command} takes one job; compare takes a list")
    if len(options.job) > 1 and options.outputs:
        raise Failure("--output takes the files of one job, and there are several")
    if options.summary and options.why:
        raise Failure("give --summary or --why, not both; --report shows all")
    if options.summary and "global" not in options.scope:
        raise Failure("--summary compares with lru in the global scope; add global to --scope")
    if options.max_faults and options.engine != "one-pass":
        raise Failure("--max-faults needs --engine one-pass; --timeout limits a live run")
    named = (options.policy or "all").lower().replace(" ", "").split(",")
    if options.summary and not {"lru", "all"} & set(named):
        options.policy = f"lru,{options.policy}"
    if options.why and not {"opt", "all"} & set(named) and options.command == "compare":
        options.policy = f"{options.policy},opt"


def settle_trace_name(options: Options) -> None:
    """With no -o, record takes --output to mean it."""
    if options.command == "record" and options.output is None:
        if len(options.outputs) != 1:
            raise Failure("give the trace's name with -o TRACE")
        options.output, options.outputs = Written(options.outputs[0]), []


def read_options(command: str, words: list[str]) -> tuple[Options, list[str]]:
    """argparse takes time in the square of the number of options, so it gets no --file."""
    files, others, rest = [], [], iter(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if name != "--file" or name not in COMMANDS[command].options:
            others.append(word)
        elif equals or not (value := next(rest, "-")).startswith("-"):
            files.append(value)
        else:
            raise Failure("--file: expected one argument")
    options, operands = parser_for(command).parse_known_args(others)
    options.file = files
    return options, operands


def parse(words: list[str]) -> Options:
    if words[:1] in (["--version"], ["--help"], ["-h"], ["help"]):
        print(f"faultline {VERSION}" if words[0] == "--version" else overview())
        raise SystemExit(0)
    if not words or words[0] not in COMMANDS:
        problem = (f"unknown command {words[0]!r}{forgiving.likely(words[0], COMMANDS)}" if words
                   else "no command was given")
        raise Failure(f"{problem}; choose from {', '.join(COMMANDS)}")

    command, end = words[0], words.index("--") if "--" in words else len(words)
    table = COMMANDS[command].options
    before, after = forgiving.join_values(words[1:end], table), words[end + 1:]
    options, operands = read_options(command, before)
    forgiving.check_no_options(operands, command, COMMANDS)
    is_bundled = not options.root and not any("/" in word for word in (operands + after)[:1])
    forgiving.check_after_dashes(after, COMMANDS[command], is_bundled)
    if command == "compare":
        forgiving.check_one_program(after)
    if COMMANDS[command].operands == "TRACE" and not are_traces(command, operands):
        forgiving.check_stray_values(before, operands, table)
    options.command, options.words = command, ["faultline", *words]
    take_operands(options, operands + after)
    settle_scope(options)
    settle_sweep(options)
    settle_trace_name(options)
    disk.settle(options)
    return options
