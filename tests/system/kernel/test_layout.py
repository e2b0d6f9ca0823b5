"""The source can be read in order, with no ring of includes; and the core stays small and alone."""

import re
import subprocess
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from paths import BUILD, ROOT

MAX_CORE_LINES = 7000
MAX_FILES_IN_A_FOLDER = 30

# What the files of a folder may include. The first row that fits is the one that counts.
CORE = r"base/|mm/|kernel/(?!bare/|linux/|study/)"
MAY_INCLUDE = {
    "base/": "base/",
    "mm/policy/": "mm/policy/",
    "mm/": "base/|mm/",
    "kernel/linux/": f"{CORE}|kernel/study/|kernel/linux/",
    "kernel/study/": f"{CORE}|kernel/study/",
    "kernel/": CORE,
}


def files_in(*folders, pattern="*.[ch]"):
    return [str(path.relative_to(ROOT)) for folder in folders
            for path in (ROOT / folder).rglob(pattern)]


def includes(name):
    return re.findall(r'^#include "(.*)"', (ROOT / name).read_text(), re.M)


def code_lines(name):
    comment = r";[^\n]*" if name.endswith(".asm") else r"/\*.*?\*/"
    text = re.sub(comment, "", (ROOT / name).read_text(), flags=re.S)
    return sum(bool(line.strip()) for line in text.splitlines())


def reading_order(included):
    """A source file and its header are one module. Raises an error that names any ring."""
    order = TopologicalSorter()
    for name, others in included.items():
        order.add(name[:-2], *{other[:-2] for other in others} - {name[:-2]})
    return list(order.static_order())


def test_no_module_depends_on_itself():
    names = files_in("base", "kernel", "mm", "tools/sim")
    modules = reading_order({name: includes(name) for name in names})
    assert modules.index("mm/physical/frame") < modules.index("mm/fault/fault")


def test_a_ring_through_a_source_file_is_noticed():
    with pytest.raises(CycleError):
        reading_order({"a.h": ["b.h"], "b.h": [], "b.c": ["b.h", "a.h"]})


def test_each_layer_uses_only_those_below_it():
    for name in files_in("base", "kernel", "mm"):
        allowed = next(rule for folder, rule in MAY_INCLUDE.items() if name.startswith(folder))
        assert [each for each in includes(name) if not re.match(allowed, each)] == [], name


def test_no_folder_is_crowded():
    names = [name for pattern in ("*.c", "*.py")
             for name in files_in("kernel", "tools", "tests", pattern=pattern)]
    folder, count = Counter(Path(name).parent for name in names).most_common(1)[0]
    assert count <= MAX_FILES_IN_A_FOLDER, folder


def linked_into(image):
    """Its sources, as its debugging information names them."""
    listing = subprocess.run(["readelf", "--debug-dump=info", "--dwarf-depth=1", BUILD / image],
                             capture_output=True, text=True, check=True).stdout
    return set(re.findall(r"DW_AT_name .* ((?:base|boot|kernel|mm)/\S+)$", listing, re.M))


@pytest.fixture(scope="module")
def core():
    """Every source that is linked into it, but for the tests, and every header of those."""
    found, waiting = set(), linked_into("core.elf")
    while waiting:
        found |= waiting
        waiting = {each for name in waiting for each in includes(name)} - found
    return found


def test_the_core_is_as_small_as_the_readme_says(core):
    lines = sum(map(code_lines, core))
    stated = re.search(r"about ([\d,]+) lines of code", (ROOT / "README.md").read_text())[1]
    assert lines <= MAX_CORE_LINES and abs(lines - int(stated.replace(",", ""))) <= 100, lines


def test_the_core_is_made_of_the_whole_kernels_files_with_no_conditions(core):
    own = linked_into("core.elf") - linked_into("kernel.elf")
    assert own == set(files_in("kernel/bare"))
    conditions = {name: re.findall(r"^#\s*if.*", (ROOT / name).read_text(), re.M) for name in core}
    assert {name: found for name, found in conditions.items() if found} == {
        "base/string.h": ["#if __STDC_HOSTED__"]}  # for the fuzzers, on the host
