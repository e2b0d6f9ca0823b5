"""What a run gives. docs/reference.md describes each key; a result has only those that apply."""

import shlex
from typing import TypedDict, cast

NO_MODULE = "none"  # the name in read_ahead that reads nothing ahead
# The counters that come with the options for the disk.
DISK_COUNTERS = ("pages_ahead", "pages_ahead_used", "pages_ahead_wasted", "pages_ahead_waiting",
                 "pages_cleaned", "disk_requests")


class Counters(TypedDict, total=False):
    """Those that are read by name. counts() gives them all, with any that the policy adds."""

    faults: int
    evictions: int
    writebacks: int
    refaults: int
    file_reads: int
    swap_ins: int
    ptes_scanned: int


class Process(TypedDict, total=False):
    pid: int
    name: str
    threads: int
    references: int
    counters: Counters
    longest_suspension_us: int
    suspensions: int


class Sample(TypedDict):
    sample_us: int
    pid: int
    frames: int
    busy_us: int
    disk_wait_us: int
    suspended_us: int


class Result(TypedDict, total=False):
    workload: str
    arguments: list[str]
    policy: str
    frames: int
    scope: str
    shares: list[int]
    view: str
    copies: int
    read_ahead: str
    window: int
    engine: str
    counters: Counters
    exit_status: int
    processes: list[Process]
    references: int
    entries: int
    pages: int
    peak_frames: int
    ram_pages: int
    kernel_pages: int
    elapsed_us: int
    busy_us: int
    timeline: list[Sample]
    events_error: int  # alone, from the simulator: it could not write the log


def joined(*parts: Result) -> Result:
    """The keys stay in the order in which they first come, which is their order in JSON."""
    whole: Result = {}
    for part in parts:
        whole.update(part)
    return whole


def counts(owner: Result | Process) -> dict[str, int]:
    return cast(dict[str, int], owner["counters"])


def has_threads(result: Result) -> bool:
    return any("threads" in process for process in result["processes"])


def printable(text: str, stand_in: str = "?") -> str:
    """A name may hold control characters and stray bytes."""
    return "".join(letter if letter.isprintable() else stand_in for letter in text)


def label(result: Result) -> str:
    return printable(shlex.join([result["workload"], *result.get("arguments", [])]))


def with_scope(policy: str, scope: str | None) -> str:
    return policy if scope in (None, "global") else f"{policy} {scope}"


def with_module(policy: str, module: str | None) -> str:
    """For a sentence."""
    return policy if module is None else f"{policy} with read-ahead {module}"


def policy_label(result: Result) -> str:
    return with_scope(result["policy"], result.get("scope"))
