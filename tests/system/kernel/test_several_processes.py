"""Processes that share pages, take signals and end: the samplers agree, and the counts add up."""

import random
import subprocess
from collections import Counter

import pytest

from kernel_runs import PROGRAMS, kernel_policies, with_json
from paths import SHARED

BUSTLE = PROGRAMS / "bustle"
SOAK_SOURCE = SHARED / "programs" / "soak.c"
SCOPES = ["global", "partitioned"]


def run(options, *program):
    return with_json("run", *options.split(), "--timeout", 120, "--", *program).json


def assert_counts_add_up(result):
    sums = Counter()
    for process in result["processes"]:
        sums.update(process["counters"])
    assert sums["evictions"] > 0
    assert dict(sums) == {name: result["counters"][name] for name in sums}


def assert_samplers_agree(folder, options, *program):
    seen = []
    for sampler in ("fast", "full"):
        log = folder / sampler
        result = run(f"{options} --kernel-option sampler={sampler} --events {log}", *program)
        assert result["exit_status"] == 0
        assert_counts_add_up(result)
        for part in (result, *result["processes"]):
            del part["counters"]["ptes_scanned"]
        seen.append((log.read_text().splitlines(), result["counters"], result["processes"]))
    assert len(seen[0][0]) > 100
    assert seen[0] == seen[1]


@pytest.mark.parametrize("latency", ["", "--disk-latency 500"], ids=["no latency", "latency"])
@pytest.mark.parametrize("scope", SCOPES)
def test_the_samplers_agree(scope, latency, tmp_path):
    assert_samplers_agree(tmp_path, f"--policy lru --frames 24 --scope {scope} {latency}",
                          BUSTLE, 1, 3, 20)


@pytest.mark.full
@pytest.mark.parametrize("seed", range(2, 10))
def test_the_samplers_agree_under_other_settings(seed, tmp_path):
    choose = random.Random(seed).choice
    options = (f"--policy {choose(kernel_policies())} --frames {choose([16, 32, 48])} "
               f"--scope {SCOPES[seed % 2]} --disk-latency {choose([0, 10, 2000])} "
               f"--load-control {choose(['none', 'working-set', 'pff'])} "
               f"--kernel-option quantum={choose([100, 1000, 10000])}")
    assert_samplers_agree(tmp_path, options, BUSTLE, seed, choose([2, 4]), 25)


@pytest.mark.parametrize("scope", SCOPES)
@pytest.mark.parametrize("swap, is_too_small", [(1000, False), (90, True)])
def test_the_processes_add_up_to_the_totals(scope, swap, is_too_small):
    result = run(f"--policy mglru --frames 32 --scope {scope} --swap {swap}", BUSTLE, 1, 3, 50)
    statuses = {process["exit_status"] for process in result["processes"]
                if process["pid"] in (2, 3, 4)}  # the workers
    assert (137 in statuses) == is_too_small
    assert_counts_add_up(result)


@pytest.mark.full
@pytest.mark.skipif(not SOAK_SOURCE.exists(), reason=f"there is no {SOAK_SOURCE}")
@pytest.mark.parametrize("scope", SCOPES)
def test_both_hold_for_a_program_from_elsewhere(scope, tmp_path):
    soak = tmp_path / "soak"
    subprocess.run(["i686-linux-gnu-gcc", "-static", "-w", SOAK_SOURCE, "-o", soak], check=True)
    assert_samplers_agree(tmp_path, f"--policy lru --frames 24 --disk-latency 50 --scope {scope}",
                          soak, 4, 300, 5)
    assert_counts_add_up(run(f"--policy mglru --frames 32 --swap 270 --scope {scope}",
                             soak, 3, 400, 938))
