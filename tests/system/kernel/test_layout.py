"""The paging core stays small, and its modules can be read in order, with no ring among them."""

import re
from graphlib import TopologicalSorter

from paths import ROOT

SOURCES = sorted((ROOT / "mm").rglob("*.[ch]"))
MAX_CODE_LINES = 3500


def module(path):
    """A source file and its header are one module."""
    return str(path).removeprefix(f"{ROOT}/")[:-2]


def includes(path):
    return re.findall(r'^#include "(.*)"', path.read_text(), re.M)


def code_lines(path):
    text = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
    return sum(bool(line.strip()) for line in text.splitlines())


def test_no_module_of_mm_depends_on_itself():
    order = TopologicalSorter()
    for path in SOURCES:
        order.add(module(path), *{module(name) for name in includes(path)} - {module(path)})
    modules = list(order.static_order())  # this raises an error that names any ring
    assert modules.index("mm/physical/frame") < modules.index("mm/fault/fault")


def test_mm_uses_nothing_of_the_kernels_and_policies_nothing_of_mms():
    for path in SOURCES:
        allowed = "mm/policy/" if "policy" in path.relative_to(ROOT).parts else ("mm/", "base/")
        assert [name for name in includes(path) if not name.startswith(allowed)] == [], path


def test_the_core_is_one_sittings_reading():
    core = [path for path in SOURCES
            if path.relative_to(ROOT).parts[1] not in ("policy", "partition")]
    assert 1000 < sum(map(code_lines, core)) <= MAX_CODE_LINES
