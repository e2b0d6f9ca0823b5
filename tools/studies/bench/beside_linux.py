"""make bench: Faultline beside Debian's Linux. The time of a fault, pages read, and whole jobs."""

import sys
from functools import partial
from typing import Iterator, NamedTuple

from driver import home
from driver.guest.boot import DONE
from driver.guest.machine import EMULATOR
from driver.guest.workload import BUNDLED
from driver.saving import files

from ..command import run
from ..tables import publish
from . import guest, reading_ahead, real_jobs
from .confined import RECLAIMERS, Confined
from .guest import Guest
from .real_jobs import title
from .timing import Figure, chosen_work, conditions, in_turns, short

RESULTS = home.BUILD / "bench.csv"
LIMIT = 1024  # pages, for Linux's control group
AMPLE_FRAMES = 16384
JOB_ROUNDS = 5


class Row(NamedTuple):
    """A line of bench.csv."""

    case: str
    faultline: float
    linux: float
    unit: str


def ratio(linux: float, ours: float) -> str:
    return f"{linux / ours:.2f}" if ours else ""


def linux_at_its_quickest(figures: dict[str, Figure]) -> Figure:
    return min(figures[name] for name in RECLAIMERS)


def time_fault(ours: Guest, theirs: Confined, rounds: int) -> tuple[Figure, Figure]:
    figures = in_turns({"ours": partial(ours.microseconds_a_fault, theirs.command),
                        **{name: partial(theirs.microseconds, name) for name in RECLAIMERS}},
                       rounds)
    return figures["ours"], linux_at_its_quickest(figures)


def time_boot(rounds: int) -> tuple[Figure, Figure]:
    """From QEMU's start to its exit, with a first program that ends at once."""
    ours = guest.faultline("-- echo")
    linux = guest.linux("rdinit=/bin/busybox -- poweroff -f")
    quiet = [*EMULATOR, "-serial", "null"]
    figures = in_turns({"ours": partial(guest.seconds_for, quiet + ours.flags, DONE),
                        "linux": partial(guest.seconds_for, quiet + linux.flags, 0)}, rounds)
    return figures["ours"], figures["linux"]


def faults(rounds: int) -> Iterator[Row]:
    times = {}
    with Guest(guest.faultline(f"frames={AMPLE_FRAMES} swap=16384")) as ours, \
            Guest(guest.linux()) as linux:
        for case in ("zero-fill", "cow"):
            times[case] = time_fault(ours, Confined(linux, None, f"faults {case} 4096 8"), rounds)
        swapping = Confined(linux, LIMIT, "faults swap 1536 20")
        ours.run(f"frames {swapping.count_with('MGLRU', '').resident}")
        times["swap"] = time_fault(ours, swapping, rounds)
    times["boot"] = time_boot(min(rounds, JOB_ROUNDS))

    units = {case: "s" if case == "boot" else "us" for case in times}
    publish("faults beside Linux",
            [["case", "unit", "Faultline", "Linux", "Linux over Faultline"],
             *([f"`{case}`", units[case].replace("u", "µ"), str(ours), str(theirs),
                ratio(theirs.median, ours.median)] for case, (ours, theirs) in times.items())],
            2, conditions(rounds))
    return (Row(case, ours.median, theirs.median, units[case])
            for case, (ours, theirs) in times.items())


def workloads(rounds: int) -> Iterator[Row]:
    table = [["workload", "Linux's best setting", "frames", "Faultline", "Linux",
              "Linux over Faultline"]]
    with Guest(guest.linux().for_counting()) as linux:
        for command in BUNDLED:
            theirs = Confined(linux, LIMIT, command).at_its_best()
            ours = run("--mem", "256", "--frames", str(theirs.resident), "--",
                       *command.split())["counters"]["swap_ins"]
            table.append([f"`{command}`", theirs.setting, f"{theirs.resident:,}", f"{ours:,}",
                          f"{theirs.swap_ins:,}", ratio(theirs.swap_ins, ours)])
            yield Row(f"{command.split()[0]}-swap-ins", ours, theirs.swap_ins, "pages")
    publish("workloads beside Linux", table, 2)


def count_table(contests: dict[str, real_jobs.Contest], figure: str) -> list[list[str]]:
    return [["program", "Linux's best setting", "frames", "Linux",
             *(f"`{policy}`" for policy in real_jobs.POLICIES)],
            *([title(name), linux.setting, f"{linux.resident:,}",
               *(f"{getattr(count, figure):,}" for count in (linux, *ours.values()))]
              for name, (linux, ours) in contests.items())]


def count_rows(case: str, contest: real_jobs.Contest, figure: str) -> list[Row]:
    return [Row(name, getattr(contest.ours[policy], figure), getattr(contest.linux, figure),
                "pages") for name, policy in ((case, "lru-war"), (f"{case}-learned", "learned"))]


def publish_programs(outcomes: dict[str, real_jobs.Outcome], rounds: int) -> None:
    times = [["program", "Faultline, s", "Linux, s", "Linux over Faultline"]]
    harness = [["program", "Linux's code", "frames", "Linux", "`lru-war`", "Linux over `lru-war`"]]
    for name, each in outcomes.items():
        ours, theirs = each.seconds["lru-war"], linux_at_its_quickest(each.seconds)
        times.append([title(name), str(ours), str(theirs), ratio(theirs.median, ours.median)])
        if each.code_outside:
            harness += [[title(name), place, short(linux.resident), short(linux.swap_ins),
                         short(counts["lru-war"].swap_ins),
                         ratio(linux.swap_ins, counts["lru-war"].swap_ins)]
                        for place, (linux, counts) in (("outside the limit", each.code_outside),
                                                       ("inside it", each.reading))]
    publish("pages moved by real programs",
            count_table({name: each.moving for name, each in outcomes.items()}, "transfers"), 2)
    publish("code outside the limit", harness, 2)
    publish("time of real programs", times, 1, conditions(rounds))


def programs(rounds: int) -> Iterator[Row]:
    outcomes = {}
    for name in real_jobs.BUSYBOX_JOBS + real_jobs.DEBIAN_JOBS:
        each = real_jobs.measure(name, min(rounds, JOB_ROUNDS))
        outcomes[name] = each
        yield from count_rows(f"{name}-swap-ins", each.swapping, "swap_ins")
        yield from count_rows(f"{name}-reads", each.reading, "reads")
        yield from count_rows(f"{name}-transfers", each.moving, "transfers")
        yield Row(f"{name}-time", each.seconds["lru-war"].median,
                  linux_at_its_quickest(each.seconds).median, "s")
    publish_programs(outcomes, min(rounds, JOB_ROUNDS))


def read_ahead(rounds: int) -> Iterator[Row]:
    for name, each in reading_ahead.measure().items():
        for policy, work in each.ours.items():
            for figure, ours, theirs in zip(work._fields, work, each.linux):
                yield Row(f"{name}-ahead-{figure}{'' if policy == 'lru-war' else f'-{policy}'}",
                          ours, theirs, "requests" if figure == "requests" else "pages")


PARTS = {"faults": faults, "workloads": workloads, "programs": programs, "read-ahead": read_ahead}


def main() -> None:
    rounds, parts = chosen_work(list(PARTS))
    lines = [",".join(Row._fields)]
    for row in (row for part in parts for row in PARTS[part](rounds)):
        print(f"measured {row.case}", file=sys.stderr)
        lines.append(f"{row.case},{row.faultline:g},{row.linux:g},{row.unit}")
    files.save(RESULTS, "".join(f"{line}\n" for line in lines))
    print(f"Saved in {RESULTS}")
