"""The kernel's counters against the simulator's, and against the expected counts."""

import csv
import random

import pytest

from kernel_runs import BUSYBOX, PROGRAMS, kernel_policies, results
from paths import SHARED, shared

REFERENCE = SHARED / "expected" / "reference.csv"
SEVERAL_TABLES = 3000  # pages


def generated_trace(path, seed, pages=120, length=6000):
    """Loops, scans and random bursts in turn, with some writes."""
    chance = random.Random(seed)
    trace = []
    while len(trace) < length:
        start, size = chance.randrange(pages), chance.randrange(2, pages)
        area = [(start + i) % pages for i in range(size)]
        hot = chance.sample(range(pages), chance.randrange(4))
        trace += chance.choice([
            [page for step in area * chance.randrange(2, 5) for page in [step, *hot]],
            area[::-1],
            chance.choices(area, k=2 * size),
        ])
    path.write_text(
        "".join(f"{page << 12:08x} {'W' if chance.random() < 0.3 else 'R'}\n" for page in trace))
    return path


def counts(rows):
    return {(row["policy"], row["frames"]): {name: count for name, count in row["counters"].items()
                                             if name != "ptes_scanned"} for row in rows}


def assert_kernel_equals_simulator(trace, policies, frames, *kernel_flags):
    plan = [trace, "--policy", policies, "--frames", frames]
    simulated = counts(results("sim", *plan, "--view", "sampled"))
    assert any(counters["refaults"] for counters in simulated.values())
    assert counts(results("replay", *plan, *kernel_flags)) == simulated


@pytest.mark.parametrize("frames", [13, pytest.param("1,64", marks=pytest.mark.full)])
def test_kernel_equals_simulator(frames, tmp_path):
    assert_kernel_equals_simulator(generated_trace(tmp_path / "trace", 1),
                                   ",".join(kernel_policies()), frames)


@pytest.mark.parametrize("sampler", ["fast", "full"])
def test_both_samplers_equal_the_simulator_across_tables(sampler, tmp_path):
    trace = generated_trace(tmp_path / "trace", 2, SEVERAL_TABLES, 15000)
    assert_kernel_equals_simulator(trace, "lru,lru-war:C=2:L=20", "1100",
                                   f"--kernel-option=sampler={sampler}")


@pytest.mark.parametrize("frames, program", [
    (150, ["hotloop", 1200, 3, 20]),
    (150, ["phases", 3000, 300, 6, 2000]),
    (150, ["mergesort", 100000]),
    (512, ["mix", "touches=2000", "trio"]),
    (64, [BUSYBOX, "sh", "-c", "busybox seq 300 | busybox sort -r | busybox gzip"]),
    (16, [PROGRAMS / "stress", 1, 40, 8, 1]),
], ids=["hotloop", "phases", "mergesort", "mix", "pipeline", "stress"])
def test_the_fast_sampler_changes_no_decision(frames, program, tmp_path):
    logs = []
    for sampler in ("fast", "full"):
        results("run", "--frames", frames, f"--kernel-option=sampler={sampler}",
                "--events", tmp_path / sampler, "--", *program)
        logs.append((tmp_path / sampler).read_bytes())
    assert len(logs[0]) > 10000 and logs[0] == logs[1]


@pytest.mark.full
@pytest.mark.parametrize("seed", range(10, 14))
def test_kernel_equals_simulator_on_more_traces(seed, tmp_path):
    pages = [30, 200, 900, SEVERAL_TABLES][seed % 4]
    trace = generated_trace(tmp_path / "trace", seed, pages, 20000)
    assert_kernel_equals_simulator(trace, ",".join(kernel_policies()),
                                   f"{pages // 12},{pages // 2}")


@pytest.mark.full
@pytest.mark.parametrize("trace, frames", [("lirs/cpp.trace.gz", "100,400"),
                                           ("lirs/multi1.trace.gz", "800"),
                                           ("course/bzip.trace.gz", "16")])
def test_kernel_equals_simulator_on_public_traces(trace, frames):
    assert_kernel_equals_simulator(shared(f"traces/{trace}"), ",".join(kernel_policies()), frames)


def sampled_rows():
    if not REFERENCE.exists():
        return []
    with open(REFERENCE) as file:
        return [row for row in csv.DictReader(file)
                if row["view"] == "sampled" and row["trace"].startswith(("lirs/", "course/"))]


@pytest.mark.full
@pytest.mark.parametrize("trace", sorted({row["trace"] for row in sampled_rows()}) or ["none"])
def test_kernel_meets_the_expected_counts(trace):
    shared("expected/reference.csv")
    expected = {(row["policy"], int(row["frames"])): (int(row["faults"]), int(row["writebacks"]))
                for row in sampled_rows() if row["trace"] == trace}
    found = counts(results("replay", shared(f"traces/{trace}"),
                           "--policy", ",".join(sorted({policy for policy, _ in expected})),
                           "--frames", ",".join(sorted({str(frames) for _, frames in expected}))))
    assert expected
    assert {run: (found[run]["faults"], found[run]["writebacks"]) for run in expected} == expected
