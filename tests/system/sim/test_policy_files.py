"""A policy is one self-contained file, and the docs' examples are true."""

import json
import re
import shutil
import subprocess

import pytest
from paths import BUILD, ROOT, SIMULATOR


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """A copy of the project, with the file from the docs added and no other edit."""
    copy = tmp_path_factory.mktemp("extended") / "faultline"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
    page = (ROOT / "docs" / "adding-a-policy.md").read_text()
    (copy / "mm" / "policy" / "lip.c").write_text(re.search(r"```c\n(.*?)```", page, re.S)[1])
    return copy


def test_one_new_file_adds_a_policy_to_the_simulator(extended):
    output_of("make", "-j2", "build/faultline-sim", cwd=extended)
    simulator = extended / "build" / "faultline-sim"
    assert re.search(r"^lip +LRU that inserts", output_of(simulator, "policies"), re.M)
    # Pages 1 and 2 stay, and 3 and 4 take turns in the last frame.
    result = output_of(simulator, "run", "-", "--policy=lip", "--frames=3", input="1 2 3 4\n" * 5)
    assert json.loads(result)["counters"]["faults"] == 4 + 4 * 2


def test_one_new_file_adds_a_read_ahead_module(extended):
    source = (ROOT / "mm" / "ahead" / "fixed.c").read_text()
    (extended / "mm" / "ahead" / "mine.c").write_text(source.replace("fixed", "mine"))
    output_of("make", "-j2", "build/faultline-sim", cwd=extended)
    result = output_of(extended / "build" / "faultline-sim", "run", "-", "--policy=lru",
                       "--frames=4", "--read-ahead=mine:pages=1", input="1w 2w 3w 4w 5w 6w 7w 1 2")
    assert json.loads(result)["counters"]["pages_ahead_used"] == 1


@pytest.mark.full
def test_the_property_tests_find_a_new_policy(extended):
    program = "build/unit/test_policy_properties"
    output_of("make", "-j2", program, cwd=extended)
    assert "OK ] lip" in output_of(extended / program)


@pytest.mark.full
def test_no_policy_s_work_grows_on_any_pattern():
    assert "OK ] lru" in output_of(BUILD / "unit" / "test_work_growth", "full")


def test_the_worked_example_of_lru_war_is_what_explain_prints():
    page = (ROOT / "docs" / "lru-war.md").read_text()
    example = re.search(r'\$ echo "(.*?)" \| faultline (.*?)\n(.*?)\n\n', page, re.S)
    printed = output_of(SIMULATOR, *example[2].split(), input=example[1]).splitlines()
    shown = [line.strip() for line in example[3].splitlines()]
    cut = shown.index("...")
    assert shown[:cut] == printed[:cut]
    assert shown[cut + 1:] == printed[cut + 1 - len(shown):]
