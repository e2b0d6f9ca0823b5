"""How the kernel's costs grow with the frames and the references, and what it costs to start."""

import random
import sys
from functools import partial
from pathlib import Path
from typing import Callable

from driver import home
from driver.guest.boot import DONE
from driver.guest.machine import EMULATOR

from ..command import FAULTLINE, results_of, run
from ..tables import publish
from . import guest
from .guest import Guest
from .timing import chosen_work, conditions, in_turns, short

FEW_FRAMES, MANY_FRAMES = 256, 32768
TOUCHES = 200_000  # for each timing of a loop, whatever its size
REPLAY_LENGTHS = (1, 50_000, 500_000)  # references
REPLAY_FRAMES = 256
POLICIES = ["lru-war", "lru", "adaptive", "learned"]


def loop_timer(machine: Guest, policy: str, frames: int) -> Callable[[], float]:
    """The loop is half as large again as memory."""
    pages = frames * 3 // 2
    return partial(machine.microseconds_under, policy, frames,
                   f"faults swap {pages} {TOUCHES // pages}")


def time_loops(rounds: int) -> None:
    sizes = [FEW_FRAMES, 1024, MANY_FRAMES]
    with Guest(guest.faultline(f"swap={2 * MANY_FRAMES}", 512)) as machine:
        figures = in_turns({f"{policy} {frames}": loop_timer(machine, policy, frames)
                            for frames in sizes for policy in POLICIES}, rounds)
    times = {policy: [figures[f"{policy} {frames}"].median for frames in sizes]
             for policy in POLICIES}
    publish("swap fault by frames",
            [["policy", *(f"{frames:,} frames, µs" for frames in sizes), "largest over smallest",
              "over `lru-war`, in 1,024"],
             *([f"`{policy}`", *map(short, each), f"{each[-1] / each[0]:.2f}",
                f"{each[1] / times['lru-war'][1]:.2f}"] for policy, each in times.items())],
            caption=conditions(rounds))


def count_entries_scanned(rounds: int) -> None:
    rows = [["frames", "faults", "touches a fault", "entries read a fault"]]
    for frames in (256, 2048, 16384, MANY_FRAMES):
        touches = 20 * frames
        counters = run("--frames", str(frames), "--", "skew", str(4 * frames),
                       str(touches))["counters"]
        rows.append([f"{frames:,}", f"{counters['faults']:,}", short(touches / counters["faults"]),
                     short(counters["ptes_scanned"] / counters["faults"])])
    publish("entries scanned", rows, 0)


def write_trace(path: Path, references: int) -> None:
    """Steps of a loop and random references by turns, each over twice the frames."""
    chance, pages = random.Random(1), 2 * REPLAY_FRAMES
    path.write_text("\n".join(str(i // 2 % pages if i % 2 else pages + chance.randrange(pages))
                              for i in range(references)))


def replay_words(trace: Path, policy: str) -> list[str]:
    """A lone number could also be a string of digits, so the format is given."""
    return ["replay", str(trace), "--format=decimal", f"--policy={policy}",
            f"--frames={REPLAY_FRAMES}"]


def replay_timer(trace: Path, policy: str) -> Callable[[], float]:
    return partial(guest.seconds_for, [*FAULTLINE, *replay_words(trace, policy)], 0)


def growth_of_replay(folder: Path, policy: str, rounds: int) -> float:
    """A trace of one reference gives the time for starting, which is taken off the others."""
    start, few, many = (figure.median for figure in in_turns(
        {str(length): replay_timer(folder / str(length), policy) for length in REPLAY_LENGTHS},
        rounds).values())
    return (many - start) / (few - start)


def time_replays(rounds: int) -> None:
    with home.scratch() as folder:
        for length in REPLAY_LENGTHS:
            write_trace(folder / str(length), length)
        every = replay_words(folder / "1", "all")
        ratios = sorted((growth_of_replay(folder, result["policy"], min(rounds, 3)),
                         result["policy"]) for result in results_of(every))
    publish("ten times the references",
            [[f"of {len(ratios)} policies", "policy", "times as long"],
             *([which, f"`{policy}`", f"{ratio:.1f}"]
               for which, (ratio, policy) in (("least", ratios[0]), ("most", ratios[-1])))],
            2, conditions(min(rounds, 3)))


def memory_of_kernel(policy: str, frames: int) -> str:
    result = run("--mem", "256", "--policy", policy, "--frames", str(frames), "--", "echo")
    return f"{result['kernel_pages'] * 4:,} KiB, {result['kernel_pages'] / result['ram_pages']:.2%}"


def measure_memory(rounds: int) -> None:
    sizes = (1024, MANY_FRAMES)
    publish("memory of the kernel",
            [["policy", *(f"{frames:,} frames" for frames in sizes)],
             *([f"`{policy}`", *(memory_of_kernel(policy, frames) for frames in sizes)]
               for policy in POLICIES)])


def time_start(rounds: int) -> None:
    figures = in_turns({
        "a multiboot kernel that exits at once": partial(
            guest.seconds_for, [*EMULATOR, "-m", "256", "-kernel", "bench/bare"], DONE),
        "Python, with nothing to do": partial(guest.seconds_for, [sys.executable, "-c", "pass"], 0),
        "`faultline run -- echo`": partial(guest.seconds_for, [*FAULTLINE, "run", "--", "echo"], 0),
    }, 3 * rounds)
    publish("starting", [["from start to exit", "seconds"],
                         *([name, str(figure)] for name, figure in figures.items())],
            caption=conditions(3 * rounds))


PARTS = {"loops": time_loops, "entries": count_entries_scanned, "memory": measure_memory,
         "start": time_start, "replay": time_replays}


def main() -> None:
    rounds, parts = chosen_work(list(PARTS))
    for part in parts:
        PARTS[part](rounds)
