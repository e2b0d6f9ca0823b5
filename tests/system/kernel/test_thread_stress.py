"""64 threads check every byte against a model, in 16 frames: programs/stress/thread_stress.c."""

import pytest

from case_programs import on_this_linux
from kernel_runs import PROGRAMS, kernel_policies, with_json

STEPS = 4
# These evict the pages that are in use, so each step takes many times as long.
SLOW_POLICIES = ["lfu", "lifo", "mfu", "mru", "nfu"]


def stress(seed, *options, steps=STEPS):
    """A leak would be a panic, since the kernel audits itself at the end."""
    done = with_json("run", "--timeout", 120, "--frames", 16, "--disk-latency", 100, *options,
                     "--", PROGRAMS / "thread_stress", seed, steps)
    assert done.returncode == 0 and done.stdout.startswith(b"ok "), done.stderr
    assert min(done.json["counters"][name] for name in ("cow_copies", "swap_ins")) > 0
    return done


def test_the_model_is_right_on_linux():
    done = on_this_linux("thread_stress", 1, 30)
    assert done.returncode == 0 and done.stdout.startswith(b"ok "), done.stderr


def test_a_seed_gives_the_same_run_twice_and_the_same_bytes_as_on_linux():
    first, second = stress(1), stress(1)
    assert first.stdout == second.stdout
    assert all(first.json[part] == second.json[part] for part in ("counters", "processes"))
    on_linux = on_this_linux("thread_stress", 1, STEPS)
    assert first.stdout.splitlines()[0] == on_linux.stdout.splitlines()[0]


@pytest.mark.full
@pytest.mark.parametrize("seed, policy", list(enumerate(kernel_policies(), start=2)))
def test_no_byte_is_lost_under_any_policy(seed, policy):
    stress(seed, "--policy", policy, steps=1 if policy in SLOW_POLICIES else 3)


@pytest.mark.full
@pytest.mark.parametrize("policy, scope, load_control", [
    ("lru", "partitioned", "none"), ("fifo", "partitioned", "none"),
    ("clock", "global", "working-set"), ("lru-war", "global", "pff"),
    ("lru-war", "partitioned", "working-set"), ("clock", "partitioned", "pff")])
def test_nor_when_frames_are_divided_or_processes_suspended(policy, scope, load_control):
    stress(100, "--policy", policy, "--scope", scope, "--load-control", load_control)
