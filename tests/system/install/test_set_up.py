"""tools/need-packages and its list, on a mock machine whose PATH reaches no real package tool."""

import re
import shutil
import subprocess
import sys

import pytest

from installed import path_with
from paths import ROOT

LIST = """\
# purpose package sign
build  compiler   mock-cc
build  assembler  mock-as,other-as
build  compiler   mock-cc
run    emulator   mock-emulator
lint   linter     mock-lint
"""

# Installing a package makes its command appear. Everything that is run is said on standard error.
APT_GET = """
echo "apt-get $*" >&2
[ "$*" = "${*#*"${FAILING:-nothing}"}" ] || exit 100
for word; do
    case $word in
    compiler) name=cc ;;
    assembler) name=as ;;
    emulator) name=emulator ;;
    *) continue ;;
    esac
    [ -n "${IN_VAIN:-}" ] || cp "$PATH/id" "$PATH/mock-$name"
done
"""
SUDO = 'echo "sudo $1" >&2; [ "${FAILING:-}" != sudo ] && exec "$@"'


class Machine:
    def __init__(self, folder):
        self.bin = path_with(folder / "bin", "dirname", "sort", "tr", "flock", "env", "cp", "true")
        self.script = folder / "a checkout/tools/need-packages"
        self.script.parent.mkdir(parents=True)
        shutil.copy(ROOT / "tools/need-packages", self.script)
        self.list = folder / "a checkout/packages.txt"
        self.list.write_text(LIST)
        self.has(**{"id": "echo ${USER_ID:-0}", "apt-get": APT_GET, "sudo": SUDO})

    def has(self, **commands):
        for name, text in commands.items():
            (self.bin / name).write_text(f"#!/bin/sh\n{text}\n")
            (self.bin / name).chmod(0o755)

    def start(self, *purposes, **variables):
        return subprocess.Popen([self.script, *purposes], stdout=subprocess.PIPE, text=True,
                                stderr=subprocess.PIPE,
                                env={"PATH": self.bin, "PYTHON": sys.executable, **variables})

    def need(self, *purposes, **variables):
        process = self.start(*purposes, **variables)
        output, said = process.communicate(timeout=60)
        assert output == ""
        return process.returncode, said


def installed(said):
    return re.findall(r"^apt-get .* install -y --no-install-recommends (.*)$", said, re.MULTILINE)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_it_says_which_first_and_installs_only_what_the_purpose_lacks(machine):
    machine.has(**{"other-as": ""})
    status, said = machine.need("build", "run")
    assert status == 0 and "sudo" not in said
    announcement, update, _ = said.splitlines()
    assert announcement.split(":")[1].split() == ["compiler", "emulator"]
    assert update == "apt-get -qq update" and installed(said) == ["compiler emulator"]
    assert machine.need("build", "run") == (0, "")


def test_an_ordinary_user_goes_through_sudo_after_being_told(machine):
    status, said = machine.need("run", USER_ID="1000")
    lines = said.splitlines()
    assert status == 0 and lines[0].startswith("Installing") and installed(said) == ["emulator"]
    assert said.count("\napt-get") == len(re.findall(r"\nsudo \S+\napt-get", said)) == 2


@pytest.mark.parametrize("absent, variables", [
    ("apt-get", {}), ("sudo", {"USER_ID": "1000"}), ("", {"USER_ID": "1000", "FAILING": "sudo"}),
    ("", {"FAILING": "install"})])
def test_where_it_cannot_install_it_names_what_is_missing_and_how_to_get_it(machine, absent,
                                                                            variables):
    if absent:
        (machine.bin / absent).unlink()
    status, said = machine.need("build", **variables)
    assert status == 2 and "by their Debian names: assembler compiler" in said
    assert "as root: apt-get install assembler compiler" in said


def test_a_machine_with_everything_needs_no_package_tools(machine):
    for name in ("apt-get", "sudo", "flock"):
        (machine.bin / name).unlink()
    machine.has(**{"mock-emulator": ""})
    assert machine.need("run", USER_ID="1000") == (0, "")


def test_one_dead_source_does_not_stop_it(machine):
    status, said = machine.need("run", FAILING="update")
    assert status == 0 and "could not be updated" in said and installed(said) == ["emulator"]


def test_a_package_that_did_not_help_is_reported(machine):
    status, said = machine.need("run", IN_VAIN="1")
    assert status == 2 and "still not found: emulator" in said


def test_side_by_side_requests_install_a_package_once(machine):
    processes = [machine.start("build") for _ in range(4)]
    said = "".join(process.communicate(timeout=60)[1] for process in processes)
    assert installed(said) == ["assembler compiler"]
    assert [process.returncode for process in processes] == [0] * 4


def test_headers_paths_and_modules_show_that_a_package_is_there(machine):
    (machine.bin / "apt-get").unlink()
    machine.list.write_text("x a <stdio.h>\nx b /bin/sh\nx c json.py\n"
                            "x d <absent.h>\nx e /absent\nx f absent.py\n")
    assert "by their Debian names: d e f \n" in machine.need("x")[1]


def test_the_list_is_well_formed_and_has_every_purpose_that_make_asks_for():
    rows = [line.split() for line in (ROOT / "packages.txt").read_text().splitlines()
            if line and not line.startswith("#")]
    assert all(len(row) == 3 and re.fullmatch("[a-z0-9][a-z0-9.+-]+", row[1]) for row in rows)
    rules = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    asked = set(re.findall(r"(?<![/\w])([a-z]+)-packages\b", rules))
    asked |= set(re.findall(r"need-packages ([a-z]+)", rules))
    assert asked == {row[0] for row in rows}
