"""What faultline lab gives a student: the skeleton, the handout, and no solution."""

import re
import shutil
import subprocess

import pytest

from driver import home
from driver.failure import Failure
from driver.labs import catalog, functions, quotations, skeleton, tree
from kernel_runs import faultline
from lab_work import check_handout, each_lab, export, functions_of, quoted_runs, text_of
from paths import ROOT

FORK = "mm/operations/fork.c"


@each_lab
def test_a_tree_has_its_handout_and_no_solution(lab, tmp_path):
    folder = export(lab.name, tmp_path / "a student's tree")
    check_handout(lab, folder)

    texts = text_of(folder)
    for name in [name for name in texts if name.endswith(".md")]:
        for _, target in quotations.LINK.findall(texts[name]):
            assert ((folder / name).parent / target).exists(), (name, target)
    assert not [name for name in texts
                if re.search(r"^\.git/|answers|^build/|^tests/(?!kernel/)", name)]
    everything = re.sub(r"\s", "", "".join(texts.values()))
    for number, path, name in functions_of(lab):
        assert f'UNWRITTEN("step {number} of' in functions.body_of(texts[path], name)
        assert not quoted_runs(functions.body_of((ROOT / path).read_text(), name), everything), name


@each_lab
def test_a_lab_has_100_points_and_answers(lab):
    assert sum(step.points for step in lab.steps) == 100
    assert all(min(step.shares()) > 0 for step in lab.steps)
    questions = (ROOT / lab.handout).read_text().split("## Questions")[1]
    answers = (ROOT / lab.handout.replace("labs/", "labs/answers/")).read_text()
    assert re.findall(r"^## (\d)", answers, re.M) == re.findall(r"^(\d)\. ", questions, re.M)


def test_the_challenge_has_its_handout(tmp_path):
    check_handout(catalog.CHALLENGE, export("challenge", tmp_path))


def test_list_names_the_graded_labs():
    lines = faultline("lab", "list").stdout.decode().splitlines()
    assert [line.split()[0] for line in lines] == [
        "frames", "faults", "swap", "clock", "lru-war", "cow", "mmap", "thrashing"]


@pytest.mark.parametrize("words, cause", [
    ("", "no action was given; choose from list, export"),
    ("export", "usage: faultline lab export LAB DIR"),
    ("export 17 new", "unknown lab '17'; choose from frames"),
    ("export clok new", "did you mean clock?"),
    ("export 1 .", "exists already"),
    ("export 1 new --step 1", "are for lab grade"),
    ("grade 1 new", "new does not exist"),
    ("grade 1 . --step 9", "frames has no step 9"),
    ("grade 1 . --json new/results.json", "cannot write new/results.json"),
    ("grade 1 . --json mm/physical/frame.c", "it is also an input"),
    ("autograder 1 new/lab.zip", "cannot write new/lab.zip"),
])
def test_wrong_usage_is_refused(words, cause, tmp_path):
    (tmp_path / "mm/physical").mkdir(parents=True)
    (tmp_path / "mm/physical/frame.c").write_text("my work")
    done = faultline("lab", *words.split(), cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr
    assert text_of(tmp_path) == {"mm/physical/frame.c": "my work"}


def test_every_function_in_mm_is_found():
    for name, source in text_of(ROOT / "mm", "*.c").items():
        assert len(functions.find_all(source)) == source.count("\n{\n"), name


def test_a_function_that_has_gone_is_named():
    source = (ROOT / "mm/store/swap.c").read_text().replace("swap_share", "swap_hold")
    with pytest.raises(Failure, match=r"needs swap_share\(\) in mm/store/swap.c"):
        skeleton.derive(catalog.SWAP, "mm/store/swap.c", source)


def test_a_helper_of_the_solution_goes_with_it():
    source = functions.with_body((ROOT / "mm/store/swap.c").read_text(), "swap_alloc",
                                 "{\n    return outer();\n}\n")
    source += ("\n/* A secret. */\nstatic int inner(void)\n{\n    return 1;\n}\n"
               "\nstatic int outer(void)\n{\n    return inner();\n}\n")
    given = skeleton.derive(catalog.SWAP, "mm/store/swap.c", source)
    assert not re.search("secret|inner|outer", given)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the source, in which an instructor may have left things."""
    for name in tree.files_under(ROOT, [*tree.SHIPPED, "labs"]):
        tree.copy(ROOT / name, tmp_path / "source" / name)
    monkeypatch.setattr(home, "ROOT", tmp_path / "source")
    return home.ROOT


def test_quotations_and_backups_stay_behind(checkout, tmp_path):
    body = functions.body_of((ROOT / FORK).read_text(), "share_page")
    line = max(body.splitlines(), key=lambda line: len(line) * line.endswith(";")).strip()
    (checkout / "docs" / "notes.md").write_text(
        f"Before.\n\n```c\n{body}```\n\nIt says `{line}`\nin passing.\n\n    {line}\n\nAfter.\n")
    for backup in ("fork.c~", "fork.c.orig", ".fork.c.swp"):
        shutil.copy(checkout / FORK, checkout / "mm" / backup)
    tree.export(catalog.COW, tmp_path / "tree", 1)
    assert (tmp_path / "tree" / "docs" / "notes.md").read_text() == "\n".join(
        ["Before.\n", *[quotations.LEFT_OUT] * 3, "After.\n"])
    assert len(list((tmp_path / "tree" / "mm").rglob("*fork.c*"))) == 1


def test_a_stray_copy_stops_the_export(checkout, tmp_path):
    shutil.copy(checkout / FORK, checkout / "mm" / "cow.txt")
    with pytest.raises(Failure, match="mm/cow.txt holds a copy of share_page"):
        tree.export(catalog.COW, tmp_path / "tree", 1)


def test_a_labs_number_names_its_folder_too(tmp_path):
    assert faultline("lab", "export", "lab4", cwd=tmp_path).returncode == 0
    assert (tmp_path / "lab4" / catalog.CLOCK.handout).exists()


def test_the_seed_chooses_the_traces(tmp_path):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        export("swap", tmp_path / name, "--seed", seed)
    assert subprocess.call(["diff", "-r", tmp_path / "a", tmp_path / "b"]) == 0
    assert text_of(tmp_path / "a/labs/traces") != text_of(tmp_path / "c/labs/traces")


@pytest.mark.parametrize("head, is_static", [
    ("static int f(void)", True), ("inline static int f(void)", True),
    ("__attribute__((noinline, aligned(8))) static int f(void)", True),
    ("int f(int a[static 2])", False), ("static_thing f(void)", False)])
def test_static_need_not_be_the_first_word(head, is_static):
    assert functions.find_all(f"{head}\n{{\n}}\n")["f"].is_static == is_static
