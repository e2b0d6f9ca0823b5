"""The simulator against other people's counts, and against a naive implementation's."""

import csv
import json
import subprocess
from collections import defaultdict

import pytest
from paths import SHARED, SIMULATOR, shared

# The LIRS author's stack has no bound, and ours has. Every other count must be met exactly.
TOLERANCE = {"lirs": 0.01}


def runs_in(name):
    """The rows of a table, gathered into one run of the simulator for each trace and setting."""
    path = SHARED / "expected" / name
    if not path.exists():
        return [pytest.param(None, None, id="absent",
                             marks=pytest.mark.skip(f"{path} is absent"))]
    runs = defaultdict(list)
    with path.open(newline="") as table:
        for row in csv.DictReader(table):
            runs[row["trace"], row.get("view", "exact"), row.get("page_size", "4096")].append(row)
    return [
        pytest.param(
            run,
            rows,
            id="-".join((name, *run)),
            marks=[pytest.mark.full] if run[0].startswith("desktop/") else [],
        )
        for run, rows in runs.items()
    ]


def simulate(run, rows):
    trace, view, page_size = run
    command = [SIMULATOR, "run", shared(f"traces/{trace}"), "--view", view]
    command += ["--page-size", page_size]
    for column in ("policy", "frames"):
        command += [f"--{column}", ",".join(sorted({row[column] for row in rows}))]
    output = subprocess.run(command, capture_output=True, check=True, timeout=600).stdout
    results = map(json.loads, output.splitlines())
    return {(result["policy"], result["frames"]): result for result in results}


@pytest.mark.parametrize("run, rows", runs_in("outside.csv") + runs_in("reference.csv"))
def test_counts(run, rows):
    results = simulate(run, rows)
    for row in rows:
        result = results[row["policy"], int(row["frames"])]
        measured = {**result["counters"], "references": result["references"]}
        for column in ("faults", "writebacks", "references"):
            if row.get(column):
                expected = int(row[column])
                allowed = expected * TOLERANCE.get(row["policy"], 0)
                assert abs(measured[column] - expected) <= allowed, (column, row, measured)
