"""Any layout is read rightly, or the refusal names the option that reads it."""

import csv
import random
import re

import pytest
from paths import SIMULATOR
from simulator import sim
from trace_layouts import random_case

OPTION = re.compile(r"--columns[ =][-a-z,]+|--base 1[06]|--format [-a-z]+|--page-size \d+")


def pattern(references):
    """All that a count depends on: which processes and pages are the same, and the writes."""
    processes, pages = {}, {}
    return [(processes.setdefault(process, len(processes)),
             pages.setdefault((process, page), len(pages)), is_write)
            for process, page, is_write in references]


def attempt(case, options):
    """The pattern of what was read, or None; and what the reader said."""
    done = sim("convert", "-", *options, trace=case.data, program=SIMULATOR)
    assert done.returncode in (0, 2), done.stderr
    rows = csv.DictReader(done.stdout.splitlines()[1:-1])
    found = pattern((row.get("process"), row["page"], row["kind"] == "W") for row in rows)
    return None if done.returncode else found, done.stderr


def advice_works(case, options, message, questions_left=1):
    """A table may need two answers: its columns, and then the base of its addresses."""
    for reading in re.split(r";| or ", message):
        if advice := " ".join(OPTION.findall(reading)).split():
            found, said = attempt(case, options + advice)
            if found == pattern(case.references) or (
                    found is None and questions_left
                    and advice_works(case, options + advice, said, questions_left - 1)):
                return True
    return False


def check(seed):
    """Returns whether the case was read with no question."""
    case = random_case(random.Random(seed))
    found, said = attempt(case, case.options)
    if found is None:
        assert advice_works(case, case.options, said), f"seed {seed}: no advice helps: {said}"
    else:
        assert found == pattern(case.references), f"seed {seed}: misread: {said}"
    return found is not None


@pytest.mark.parametrize("seeds", [range(300),
                                   pytest.param(range(300, 5000), marks=pytest.mark.full)], ids=str)
def test_any_layout_is_read_rightly_or_the_refusal_says_how(seeds):
    unasked = sum(map(check, seeds))
    assert len(seeds) * 0.6 < unasked < len(seeds)  # refusing everything is no way to pass
