"""What students' machines need: make help, an editor's database, the container and the workflow."""

import base64
import json
import re
import shlex
import textwrap

import pytest

from lab_work import export, shell
from paths import ROOT

INTERNAL = {"all", "test-programs", "installable", "qemu-window", "cross-command"}


def test_make_help_lists_every_target():
    rules = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    declared = re.findall(r"^\.PHONY: ([\w -]+)$", rules.replace("\\\n", ""), re.MULTILINE)
    listed = re.findall(r"^  make ([a-z-]+)", shell(["make", "help"], ROOT), re.MULTILINE)
    assert sorted(listed) == sorted({*" ".join(declared).split()} - INTERNAL)


def test_the_editors_database_has_commands_that_work():
    entries = {entry["file"]: entry for entry in
               json.loads((ROOT / "compile_commands.json").read_text())}
    assert {path.relative_to(ROOT).as_posix() for path in ROOT.glob("mm/**/*.c")} <= set(entries)
    for name in ("mm/fault/fault.c", "tools/sim/cli/main.c"):
        shell([*shlex.split(entries[name]["command"]), "-fsyntax-only"], entries[name]["directory"])


@pytest.mark.full
def test_a_tree_has_them_all(tmp_path):
    tree = export("swap", tmp_path / 'a "student\'s" tree')
    printed = shell(["make", "help", "compile_commands.json"], tree)
    assert "make grade" in printed and "make lint" not in printed
    assert json.loads((tree / "compile_commands.json").read_text())[0]["directory"] == str(tree)

    container = json.loads((tree / ".devcontainer" / "devcontainer.json").read_text())
    assert container["onCreateCommand"].endswith("make set-up")
    assert "need-packages editor" in shell(["make", "-n", "set-up"], tree)

    workflow = (tree / ".github" / "workflows" / "classroom.yml").read_text()
    script = textwrap.dedent(re.search(r"run: \|\n((?: {10}.*\n)+)", workflow)[1])
    shell(["bash", "-ec", script.replace(" . ", " . --step 1 ")], tree,
          GITHUB_OUTPUT=str(tmp_path / "output"))
    result = json.loads(base64.b64decode((tmp_path / "output").read_text().removeprefix("result=")))
    assert result["status"] == "fail" and result["max_score"] > 0
    assert all(test["score"] == 0 and "not written" in test["message"] for test in result["tests"])


def test_the_image_is_made_without_uefi():
    """With grub-efi-amd64-bin installed and no -d, grub-mkrescue needs mtools."""
    assert re.search(r"grub-mkrescue -d \S*/i386-pc ", shell(["make", "-nB", "iso"], ROOT))
