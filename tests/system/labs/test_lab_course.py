"""Labs in sequence: no tree has another lab's source, and a student's own work moves forward."""

import re
import shutil

import pytest

from driver.labs import catalog, compiled, functions, quotations, skeleton, templates
from kernel_runs import faultline, waiting_for_gdb
from lab_work import (PATIENT, check_handout, each_lab, export, failures, grade, quoted_runs, shell,
                      solution, solve_in, write_files)
from paths import BUILD, ROOT


def course_tree(lab, folder):
    """With the objects of the files that the export left alone, to spare compiling them."""
    export(lab.name, folder, "--course", "all")
    cut = [path.relative_to(folder).as_posix() for path in folder.rglob("*.c")
           if skeleton.INCLUDE in path.read_text()]
    # The full kernel has no plain object of these, or else an old one.
    cut += [path.relative_to(BUILD / "joined").with_suffix(".c").as_posix()
            for path in (BUILD / "joined").rglob("*.o")]
    templates.reuse_objects(BUILD, folder, cut, templates.copy_as_new)
    return folder


def check_holds_no_solution(tree):
    files = [path for path in tree.rglob("*") if path.is_file() and "build" not in path.parts]
    everything = quotations.squeezed("".join(path.read_text(errors="replace") for path in files))
    for lab in catalog.LABS:
        for path, real in solution(lab).items():
            given = (tree / path).read_text()
            for name in skeleton.steps_by_function(lab, path):
                assert name not in functions.find_all(given) or (
                    "UNWRITTEN" in functions.body_of(given, name)), name
                assert not quoted_runs(functions.body_of(real, name), everything), name


def check_stops_in_gdb(tree, function):
    with waiting_for_gdb(tree / "build", "selftest") as port:
        said = shell([shutil.which("gdb-multiarch") or "gdb", "-batch", "-nx", "build/kernel.elf",
                      "-ex", f"target remote 127.0.0.1:{port}", "-ex", f"hbreak {function}", "-ex",
                      "continue", "-ex", "backtrace"], tree)
    assert re.search(rf"^#0 .*\b{function} \(.* at (mm|kernel)/\S+\.c:\d+", said, re.M | re.S), said


@pytest.mark.full
@each_lab
def test_a_courses_tree_has_no_labs_source_and_can_score_everything(lab, tmp_path):
    tree = course_tree(lab, tmp_path / "a student's tree")
    check_holds_no_solution(tree)
    check_handout(lab, tree)
    shell(["make"], tree, CI="true")
    printed = shell(["make", "grade", "STEP=1", f"TIMEOUT={PATIENT}"], tree)
    assert "is not written yet" in printed and "does not build" not in printed

    printed = shell(["make", "grade", "submission", f"TIMEOUT={PATIENT}"], solve_in(tree, lab))
    assert f"{lab.name}: 100 of 100 points" in printed, printed
    check_stops_in_gdb(tree, next(iter(lab.steps[0].functions.values()))[0])
    if any(compiled.MARK in (tree / path).read_text() for path in lab.files):
        results = grade(lab.name, tree / "build" / f"{lab.name}.zip")
        assert results["score"] == 100, failures(results)


def test_only_the_labs_of_the_course_are_left_out(tmp_path):
    export("swap", tmp_path, "--course", "lab1,swap")
    assert "frame_alloc" not in functions.find_all((tmp_path / "mm/physical/frame.c").read_text())
    assert (tmp_path / catalog.WAR).read_text() == (ROOT / catalog.WAR).read_text()


@pytest.mark.parametrize("declaration, names", [
    ("static int one = 1, two[2] = {1, 2};", ["one", "two"]),
    ("static struct { int member, other; } whole;", ["whole"]),
    ("static struct tag { struct { int inner; } outer[2]; } one = {0}, *two;", ["one", "two"])])
def test_compiled_functions_share_a_files_variables_and_not_their_members(declaration, names):
    part, = functions.parts(declaration)
    assert compiled.variables_in(part) == names


# In a style of its own, with a helper, a macro and a variable.
OWN_SWAP_SHARE = """
#define ONE 1
static int shares_seen;
static void count(void) { shares_seen += ONE; }
void swap_share(slot_t slot) {
  count(); // a brace in a comment: }
"""


@pytest.mark.full
def test_a_student_carries_their_own_work_forward(tmp_path):
    earlier = solve_in(export("swap", tmp_path / "lab 3", "--course", "all"), catalog.SWAP)
    path = "mm/store/swap.c"
    source = (earlier / path).read_text()
    share = functions.find_all(source)["swap_share"]
    own = source[:share.start] + OWN_SWAP_SHARE + source[share.body_start + 1:]
    write_files(earlier, {path: own})

    tree = solve_in(course_tree(catalog.COW, tmp_path / "lab 6"), catalog.COW)
    shell(["make", "carry", "LAB=swap", f"FROM={earlier}"], tree)
    printed = shell(["make", "grade", f"TIMEOUT={PATIENT}"], tree)
    assert "cow: 100 of 100 points" in printed and "has changed" not in printed, printed
    assert b"shares_seen" in (tree / "build" / "kernel.elf").read_bytes()
    assert 'COMPILED("swap")' not in "".join(each.read_text() for each in tree.glob("mm/*/*.c"))
    assert 'COMPILED("swap")' in (tree / "build/before-carry/swap" / path).read_text()

    done = faultline("lab", "carry", "frames", earlier, command=tree / "tools" / "faultline")
    assert done.returncode == 2 and "no function that you wrote for frames" in done.stderr
