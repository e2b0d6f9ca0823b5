"""
Gives a tree the functions of the course's other labs as machine code, in place of their source.

Each function is one member of a library. The linker takes a member only if no source file defines
that function, so a student's own version, carried forward, replaces it. Where a member needs
something that is static in its file, the file gives that a second, public name: see
labs/kit/unwritten.h.
"""

import re
import shutil
import subprocess
from pathlib import Path

from .. import home
from ..failure import BROKEN, Failure
from . import catalog, functions, skeleton
from .functions import Part
from .lab import Lab

FOLDER = "labs/compiled"
MARK = "COMPILED("
FUNCTION_POINTER = re.compile(r"[\w\s*]*\(\*(\w+)\)")
HOST_MACHINES = ["x86_64", "aarch64"]  # students' simulators run on one of these
HOST_FLAGS = ["-std=c11", "-O2", "-I.", "-fPIC", "-ffreestanding"]


def is_variable(part: Part) -> bool:
    declares = re.split(r"[=\[]", part.head)[0]
    is_prototype = "(" in declares and not FUNCTION_POINTER.match(declares)
    return not (part.is_function or is_prototype or re.match(
        r"#|typedef|extern|static const|(struct|enum|union)\s*\w*\s*[{;]", declares))


def variables_in(part: Part) -> list[str]:
    if pointer := FUNCTION_POINTER.match(part.head):
        return [pointer[1]]
    without_members = re.sub(r"\{.*\}", "", without_values(part.head), flags=re.S)
    return re.findall(r"(\w+)\s*(?:\[[^]]*\]\s*)*[,;]", without_members)


def without_values(declaration: str) -> str:
    return re.sub(r"\s*=\s*(\{.*\}|[^,;]*)", "", declaration, flags=re.S)


def shared_names(path: str, source: str, name: str) -> list[str]:
    """The static variables, and the labs' static functions, that one function needs of its file."""
    set_by_labs = skeleton.functions_in(catalog.LABS, path)
    private = [part for part in functions.parts(source) if part.is_static]
    shared = [each for part in private for each in (
        variables_in(part) if is_variable(part) else [part.name] * (part.name in set_by_labs))]
    helpers = {part.name for part in functions.parts(source) if part.name and not is_variable(part)
               and (part.is_static or part.head.startswith("#"))} - set(shared)
    needed = functions.reached_from(source, name, helpers) - {name}
    return [each for each in dict.fromkeys(shared) if each in needed]


def public_head(part: Part) -> str:
    return re.sub(r"\b(static|inline)\s+", "", part.head).rstrip()


def sharing(name: str) -> str:
    return f"SHARE_WITH_COMPILED({name});\n"


def hide(labs: list[Lab], path: str, source: str) -> str:
    """The file with declarations in place of these labs' functions."""
    hidden = skeleton.functions_in(labs, path)
    needed = [each for name in hidden for each in shared_names(path, source, name)
              if each not in hidden]
    for part in reversed(list(functions.parts(source))):
        if part.name in hidden:
            declaration = f'{MARK}"{hidden[part.name].name}")\n{public_head(part)}'.rstrip(";")
            source = f"{source[:part.head_start]}{declaration};\n{source[part.end:]}"
    if needed:
        source += "\n" + "".join(map(sharing, dict.fromkeys(needed)))
    return source


def member(path: str, source: str, name: str) -> str:
    """A C file that defines one function. It has its own copy of the helpers that are no lab's."""
    set_by_labs = skeleton.functions_in(catalog.LABS, path)
    pieces = [f"#define {each} shared_{each}" for each in shared_names(path, source, name)]
    for part in functions.parts(source):
        line = source.count("\n", 0, part.head_start) + 1
        pieces.append(f'#line {line} "{path}"')  # for the message of a failed assertion
        if part.is_function and part.name == name:
            pieces.append(public_head(part) + source[part.body_start:part.end])
            if part.is_static:
                pieces.append(f'extern __typeof__({name}) shared_{name} '
                              f'__attribute__((alias("{name}")));')
        elif part.name in set_by_labs or (part.is_function and not part.is_static):
            pieces.append(public_head(part).rstrip(";") + ";")
        elif is_variable(part):
            pieces.append("extern " + without_values(public_head(part)))
        elif part.name != "POLICY_REGISTER":
            pieces.append(source[part.head_start:part.end])
    return "\n".join(pieces)


def run(command: list[str], typed: str = "") -> str:
    done = subprocess.run(command, cwd=home.ROOT, env=home.make_environment(), input=typed,
                          text=True, capture_output=True)
    if done.returncode:
        raise Failure(f"cannot compile the other labs' functions:\n{done.stderr}", BROKEN)
    return done.stdout


def write_library(library: Path, compiler: list[str], members: dict[str, str]) -> None:
    library.parent.mkdir(parents=True, exist_ok=True)
    with home.scratch() as folder:
        objects = [f"{folder}/{name}.o" for name in members]
        for text, path in zip(members.values(), objects):
            run([*compiler, "-g0", "-w", "-x", "c", "-c", "-", "-o", path], text)
        run([compiler[0].removesuffix("gcc") + "ar", "rcsD", str(library), *objects])


def write_libraries(tree: Path, names: dict[str, list[str]]) -> list[str]:
    """`names` has functions, by file. Returns the machines that it could not compile for."""
    members = {(path, name): member(path, (home.ROOT / path).read_text(encoding="utf-8"), name)
               for path in names for name in names[path]}
    if members:
        write_library(tree / FOLDER / "kernel.a", run(["make", "-s", "cross-command"]).split(),
                      {name: text for (_, name), text in members.items()})
    policies = {name: text for (path, name), text in members.items()
                if path.startswith("mm/policy/")}
    lacking = []
    for machine in HOST_MACHINES if policies else []:
        compiler = "gcc" if run(["gcc", "-dumpmachine"]).startswith(machine) else (
            f"{machine}-linux-gnu-gcc")
        if shutil.which(compiler):
            write_library(tree / FOLDER / f"{machine}.a", [compiler, *HOST_FLAGS], policies)
        else:
            lacking.append(machine)
    return lacking
