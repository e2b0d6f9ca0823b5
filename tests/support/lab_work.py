"""Makes students' work, and grades it, for the tests of the course."""

import re
import subprocess
import zipfile

import pytest

from driver import home, releases
from driver.labs import carry, catalog, functions, older, origin, quotations, skeleton
from installed import succeeded
from kernel_runs import faultline, with_json
from paths import ROOT

PATIENT = 300  # seconds, so that a busy machine fails no test

each_lab = pytest.mark.parametrize("lab", catalog.LABS, ids=lambda lab: lab.name)


def grade(lab, place, *words, timeout=PATIENT, **settings):
    done = with_json("lab", "grade", lab, place, "--timeout", timeout, *words, check=True,
                     **settings)
    tests = done.json["tests"]
    assert done.json["score"] == sum(test["score"] for test in tests)
    assert all(test["name"] and (test["score"] == test["max_score"] or test["output"])
               for test in tests)
    return done.json


def failures(results):
    return "\n".join(test["output"] for test in results["tests"]
                     if test["score"] < test["max_score"])


def solution(lab, **bodies):
    """The lab's files, by path, with other bodies for some functions."""
    files = {path: (ROOT / path).read_text() for path in lab.files}
    for name, body in bodies.items():
        (path,) = [path for path in files if name in skeleton.steps_by_function(lab, path)]
        files[path] = functions.with_body(files[path], name, f"{{\n{body}\n}}\n")
    return files


def other_solution(lab, style):
    """The skeleton, with the functions of one file of tests/lab_solutions in their places."""
    files = {}
    for path, real in solution(lab).items():
        other = (ROOT / "tests" / "lab_solutions" / f"{lab.name}-{style}.c").read_text()
        for _, elsewhere, name in functions_of(lab):
            other = other if elsewhere == path else functions.without(other, name)
        files[path] = skeleton.derive(lab, path, real)
        for name in skeleton.steps_by_function(lab, path):
            files[path] = carry.with_function(files[path], other, name)
    return files


def write_files(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def bare(files):
    return {path.rpartition("/")[2]: text for path, text in files.items()}


def export(lab, folder, *words, **settings):
    faultline("lab", "export", lab, folder, *words, check=True, **settings)
    return folder


def solve_in(tree, lab, release=None):
    """As a student would: each body is written in place, with the helpers that it needs."""
    for path, real in (old_solution(release, lab) if release else solution(lab)).items():
        text = (tree / path).read_text()
        for name in [name for name in functions.find_all(text) if not carry.is_written(text, name)]:
            missing = {*functions.find_all(real)} - {part.name for part in functions.parts(text)}
            needed = functions.reached_from(real, name, missing) & missing
            helpers = "".join(real[part.start:part.end] for part in functions.parts(real)
                              if part.name in needed)
            text = functions.with_body(text, name, functions.body_of(real, name))
            start = functions.find_all(text)[name].start
            text = text[:start] + helpers + text[start:]
        (tree / path).write_text(text)
    return tree


def shell(command, folder=ROOT, **environment):
    done = subprocess.run(command, cwd=folder, env=home.make_environment() | environment, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=1200)
    return succeeded(done)


def built(release):
    try:
        return releases.built(release)
    except releases.NoHistory as reason:
        pytest.skip(str(reason))


def old_solution(release, lab):
    """For the challenge, it is that release's LIRS."""
    source = origin.source_of(release) or pytest.skip(f"no history of {release.commit}")
    if lab.starters:
        return {lab.files[0]: source["mm/policy/lirs.c"].replace('"lirs"', '"mine"')}
    return {path: source[path] for path in older.files_of(lab, release)}


def old_tree(release, lab, folder, *words):
    """Finished, and with the zip of make submission."""
    export(lab.name, folder, *words, command=built(release) / "tools" / "faultline")
    if lab.starters:
        write_files(folder, old_solution(release, lab))
    shell(["make", "submission"], solve_in(folder, lab, release))
    return folder


def quick(names, chosen):
    return [pytest.param(name, marks=[] if name == chosen else [pytest.mark.full])
            for name in names]


def functions_of(lab):
    return [(number, path, name) for number, step in enumerate(lab.steps, 1)
            for path, names in step.functions.items() for name in names]


def text_of(folder, pattern="*"):
    return {path.relative_to(folder).as_posix(): path.read_text(errors="replace")
            for path in folder.rglob(pattern) if path.is_file()}


def quoted_runs(body, everything):
    """Each four lines in a row of a function's body that are in the squeezed text."""
    lines = [line for line in map(quotations.squeezed, body.splitlines()) if len(line) > 1]
    return [run for at in range(len(lines) - 3) if (run := "".join(lines[at:at + 4])) in everything]


def check_handout(lab, folder):
    """It asks for each function at its step, and names nothing that the tree lacks."""
    handout = (folder / lab.handout).read_text()
    steps = re.split(r"^## ", handout, flags=re.M)
    for number, _, name in functions_of(lab):
        assert any(step.startswith(f"Step {number}:") and f"`{name}()`" in step for step in steps)
    words = set(re.findall(r"\w+", "".join(text_of(folder, "*.[ch]").values())))
    assert set(re.findall(r"`([a-z]+_\w+|[A-Z]+_\w+)(?:\(\))?`", handout)) <= words
    for path in re.findall(r"`((?:mm|base|kernel|docs|labs)/[\w./-]+)`", handout):
        assert (folder / path).exists(), path
