"""What the manual names exists, and what the product has is in the manual."""

import re

import pytest

from kernel_runs import faultline, results
from manual import PAGES, quoted
from paths import ROOT

REFERENCE = (ROOT / "docs" / "reference.md").read_text()
FIRST_OWN_CALL = 1000
FOLDERS = "base|boot|kernel|mm|user|tools|tests|labs|docs|mk"

# These are in Linux or its C library, or in a tree that the reader makes.
ELSEWHERE = {"mm/vmscan.c", "mm/workingset.c", "should_run_aging()", "system()", "popen()",
             "mm/policy/lip.c", "mm/policy/mine.c", "labs/lab.json"}


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


@pytest.mark.parametrize("page", [*PAGES, *sorted(ROOT.glob("labs/**/*.md"))],
                         ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_manual_names_real_files_and_functions():
    source = "".join(path.read_text() for folder in ("base", "kernel", "mm", "tools", "user")
                     for path in (ROOT / folder).rglob("*.[ch]"))
    names = {text for page in PAGES for text in quoted(page)} - ELSEWHERE
    paths = [name for name in names if re.fullmatch(rf"(?:{FOLDERS})/[a-z0-9_./*-]*", name)]
    functions = [name[:-2] for name in names if re.fullmatch(r"\w+\(\)", name)]
    assert paths and [path for path in paths if not any(ROOT.glob(path))] == []
    assert functions and [name for name in functions if f"{name}(" not in source] == []


def missing_from_reference(names):
    assert names
    return [name for name in names if not re.search(rf"`{name}[ =`]", REFERENCE)]


def test_the_reference_has_every_command_and_option():
    commands = re.findall(r"^  (\w+)", faultline("--help").stdout.decode(), re.M)
    options = {option for command in commands for option in
               re.findall(r"^  (-[-\w]+) ", faultline(command, "--help").stdout.decode(), re.M)}
    assert missing_from_reference([*commands, *options]) == []


def test_the_reference_has_every_boot_option():
    refusal = faultline("run", "--kernel-option", "nosuch", "--", "echo").stderr
    assert missing_from_reference(re.search("choose from (.*);", refusal)[1].split(", ")) == []


def test_the_reference_has_every_target():
    targets = re.findall(r"^  (make [a-z][a-z-]*)", (ROOT / "mk" / "help.txt").read_text(), re.M)
    assert missing_from_reference(targets) == []


@pytest.mark.parametrize("line", [
    "run --disk-latency 10 -- echo",
    "run --read-ahead auto -- echo",
    "compare --policy lru --copies 2 -- echo",
    "sim 1 2 1 --policy ws --warmup 1 --memory-time 1ns --fault-time 1ms"])
def test_the_reference_has_every_key_and_counter(line):
    found = results(*line.split())
    result = found if line.startswith("run") else found[0]
    keys = [key for process in result.get("processes", []) for key in process]
    assert missing_from_reference([*result, *result["counters"], *keys]) == []


def test_the_page_on_programs_lists_every_call_that_is_not_on_files():
    page = (ROOT / "docs" / "programs.md").read_text()
    listed = re.findall(r"`(\w+)`", page.partition("| subject | calls |")[2].partition("\n\n")[0])
    sources = [*ROOT.glob("kernel/call/*.c"), *ROOT.glob("kernel/linux/syscall/*.c"),
               *ROOT.glob("kernel/linux/syscall/threads/*.c")]
    numbers = re.findall(r"(?:CALL|ALIAS)\((\w+),", "".join(path.read_text() for path in sources))
    header = (ROOT / "base" / "abi" / "calls.h").read_text()
    calls = {name.lower() for name, number in re.findall(r"SYS_(\w+) = (\d+)", header)
             if int(number) < FIRST_OWN_CALL and (f"SYS_{name}" in numbers or number in numbers)}
    assert sorted(listed) == sorted(calls - {"write"})  # the core's one call on files


def test_the_known_mistakes_name_real_tests():
    table = (ROOT / "docs" / "testing.md").read_text().partition("| mistake |")[2]
    source = "".join(path.read_text() for pattern in ("*.c", "*.py")
                     for path in (ROOT / "tests").rglob(pattern))
    names = re.findall(r"`(\w+)`", table)
    assert names and [name for name in names if not re.search(rf"\b{name}[()]", source)] == []


def test_each_figure_in_the_readme_is_on_the_page_that_it_cites():
    rows = re.findall(r"^\| .* \| (.*) \| \[.*\]\(([^)#]*)#?.*\) \|$",
                      PAGES[0].read_text().partition("## Figures")[2].partition("\n## ")[0], re.M)
    assert rows
    for result, path in rows:
        figures = re.findall(r"\d+\.\d+%?", result)
        assert figures and set(figures) <= set(re.findall(r"[\d.]*\d%?", (ROOT / path).read_text()))
