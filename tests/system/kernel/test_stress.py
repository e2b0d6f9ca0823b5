"""Three generations of processes check their shared pages against a model: programs/stress.c."""

import subprocess

import pytest

from kernel_runs import PROGRAMS, kernel_policies, with_json


def stress(options, seed, pages, processes, rounds):
    """Returns the counters. A leak would be a panic, since the kernel audits itself at the end."""
    done = with_json("run", *options, "--", PROGRAMS / "stress", seed, pages, processes, rounds)
    assert (done.returncode, done.stdout) == (0, b"ok\n"), done.stderr
    assert len(done.json["processes"]) == 1 + (processes - 1) * rounds
    return done.json["counters"]


def test_the_model_is_right_on_linux():
    done = subprocess.run(["qemu-i386", PROGRAMS / "stress", "1", "100", "8", "2"],
                          capture_output=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, b"ok\n"), done.stderr


@pytest.mark.parametrize("frames, pages, processes", [(16, 100, 8), (16, 24, 64), (200, 100, 12)])
def test_inherited_pages_stay_right(frames, pages, processes):
    counters = stress(["--frames", frames, "--quantum", 20], frames, pages, processes, 2)
    assert min(counters["cow_copies"], counters["swap_ins"], counters["file_reads"]) > 0


@pytest.mark.full
@pytest.mark.parametrize("policy", kernel_policies())
def test_they_stay_right_under_every_policy(policy):
    assert stress(["--policy", policy, "--frames", 24], 7, 80, 10, 1)["cow_copies"] > 0


@pytest.mark.full
def test_a_million_evictions_leak_nothing():
    # Frames, pages and rounds. Few frames are slow, since QEMU translates reloaded code again.
    runs = [(16, 400, 3), (17, 400, 1), (32, 400, 2), (64, 400, 2), (256, 1000, 3), (1024, 3000, 6)]
    evictions = [stress(["--frames", frames], seed, pages, 16, rounds)["evictions"]
                 for seed, (frames, pages, rounds) in enumerate(runs)]
    print(f"{sum(evictions)} evictions")
    assert sum(evictions) >= 1_000_000
