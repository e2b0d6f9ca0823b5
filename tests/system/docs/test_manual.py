"""The manual page and the bash completion, against what the command itself says."""

import re
import shlex
import subprocess

import pytest

from driver.cli import arguments
from kernel_runs import kernel_policies
from paths import BUILD

# Stands in for readline, which splits words at = and : too. Outside it, compopt only complains.
PRESS_TAB = """
source /usr/share/bash-completion/bash_completion
source "$1"
compopt() { :; }
COMP_LINE=$2 COMP_POINT=${#2}
shift 2
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_faultline faultline
printf '%s\\n' "${COMPREPLY[@]}"
"""


def offered(line, folder=None):
    words = re.findall(r"[=:]|[^ =:]+", line) + [""] * line.endswith(" ")
    done = subprocess.run(["bash", "-c", PRESS_TAB, "-", BUILD / "faultline.bash", line, *words],
                          cwd=folder, capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    return set(done.stdout.splitlines()) - {""}


def options_in_help(command):
    text = arguments.parser_for(command).format_help()
    return set(re.findall(r"^  (?:-\w(?: \S+)?, )?(--[a-z-]+|-o(?= [A-Z]+ ))", text, re.MULTILINE))


def test_the_manual_page_has_every_command_option_and_policy():
    done = subprocess.run(["groff", "-man", "-Tascii", "-P-cbou", "-ww", "-rLL=1000n",
                           BUILD / "faultline.1"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 and done.stderr == ""
    sections = dict(re.findall(r"^([A-Z ]+)\n((?: .*\n|\n)+)", done.stdout, re.MULTILINE))
    for command in arguments.COMMANDS:
        assert f"faultline {command}" in sections["COMMANDS"]
        for option in options_in_help(command):
            assert re.search(rf"^ +(-\w, )?{option}\s", sections["OPTIONS"], re.MULTILINE)
    for policy in kernel_policies():
        assert re.search(rf"^ +{policy}\s", sections["POLICIES"], re.MULTILINE)
    assert re.search(r"^ +sequential\s", sections["MODULES"], re.MULTILINE)


def test_completion_offers_each_command_exactly_its_options():
    assert offered("faultline ") == {*arguments.COMMANDS, "--help", "--version"}
    for command in arguments.COMMANDS:
        assert offered(f"faultline {command} -") - {"--"} == options_in_help(command)


@pytest.mark.parametrize("line, expected", [
    ("run --policy lru", "lru lru-war"),
    ("compare --policy lru,fi", "lru,fifo"),
    ("compare --policy=lru-war:C=5,fi", "5,fifo"),
    ("sim --read-ahead none,se", "none,sequential"),
    ("compare --mix tr", "trio"),
    ("compare --job 4", "4ti2"),
    ("lab ex", "export"),
    ("lab grade sw", "swap"),
    ("lab grade swap a", "'a trace'"),
    ("run --boot ", "direct grub"),
    ("run --boot=g", "grub"),
    ("run --scope p", "partitioned"),
    ("run --frames ", ""),
    ("run --json a", "'a trace'"),
    ("sim --csv a", "'a trace'"),
    ("run --frames 8 -- hotl", "hotloop"),
    ("run -- cat a", "'a trace'"),
    ("run -- cat --po", ""),
    ("nonsense --", ""),
])
def test_completion_of_values(line, expected, tmp_path):
    (tmp_path / "a trace").touch()
    assert offered(f"faultline {line}", tmp_path) == set(shlex.split(expected))
