"""faultline replay"""

import json
import struct
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TypedDict

from ... import Options, home, simulator
from ...compare.sweep import Sweep
from ...failure import BAD_INPUT, BROKEN, TIMEOUT, Failure
from ...guest import machine, streams
from ...guest.event_log import EventLog
from ...guest.kernel_run import Setting, boot_words, has_disk_times, measure, with_each_module
from ...guest.link import Streams
from ...guest.workload import MAX_ARCHIVE_BYTES, write_archive
from ...results import output, provenance
from ...results.result import Process, Result, counts, joined
from ...simulator import Policy
from ..options.common import DISK, SCOPE, flags
from ..options.traces import TRACE
from . import traces

DEFAULT_POLICIES = "lru,lru-war"
OWN_PAGES = 64  # of replay itself, which may go to swap before it has locked them
KILLED = 137
PAGE_SIZE = 4096
# As in user/replay/replay.c.
ALL_PROCESSES = 0xffffffff
ZEROS = "/.zeros"


class PackedProcess(Process):
    end_page: int


class Facts(TypedDict, total=False):
    """What the simulator says of a trace that it has packed."""

    references: int
    entries: int
    pages: int
    written_pages: int
    default_frames: list[int]
    processes: list[PackedProcess]
    file_runs: list[list[int]]  # the first page and the length of each; only with a disk


def input_of(packed: Path, facts: Facts, only: int) -> streams.Source:
    """The packed trace, after any lists of its processes and of its runs of file pages."""
    ends, runs = [process["end_page"] for process in facts["processes"]], facts["file_runs"]
    head = struct.pack(f"<4sII{len(ends)}I", b"FLPP", len(ends), only, *ends) if ends else b""
    if runs:
        head += struct.pack("<4sII", b"FLPF", len(runs), 0)
        head += b"".join(struct.pack("<II", *run) for run in runs)
    first = [head[at:at + streams.PIECE_SIZE] for at in range(0, len(head), streams.PIECE_SIZE)]
    rest = streams.file_input(packed)
    return lambda number, deadline: (first[number] if number < len(first)
                                     else rest(number - len(first), deadline))


def archive_of(packed: Path) -> Path:
    return packed.with_suffix(".tar")


def add_zeros(packed: Path, runs: list[list[int]]) -> None:
    """Every run is mapped from the start of this one file, so it is as long as the longest."""
    size = PAGE_SIZE * max(length for _, length in runs)
    if size > MAX_ARCHIVE_BYTES:
        raise Failure(f"the trace has {size >> 20} MiB of a file's pages in a row, and replay has "
                      f"room for {MAX_ARCHIVE_BYTES >> 20}; use sim")
    write_archive(archive_of(packed), {ZEROS: bytes(size)}, {})


def job_of(options: Options, packed: Path, facts: Facts, setting: Setting) -> machine.Job:
    """Either time brings the other, and with that the disk's counters, as in the simulator."""
    times = boot_words({"disk-latency": options.disk_latency or 0,
                        "disk-page-time": options.disk_page_time or 0}) * has_disk_times(options)
    return machine.Job(options, [*setting.words(), "--", "replay", "-", *times],
                       archive_of(packed) if facts["file_runs"] else None, setting.frames,
                       facts["written_pages"] + OWN_PAGES, needs_exact_time=bool(times))


def boot_and_replay(options: Options, packed: Path, facts: Facts, setting: Setting,
                    events: Path | None, only: int = ALL_PROCESSES) -> tuple[Result, list[int]]:
    """Gives the kernel's result, and the faults of each of the trace's processes."""
    job = job_of(options, packed, facts, setting)
    errors, written = streams.Tail(), bytearray()
    try:
        result = measure(job, setting, Streams(input_of(packed, facts, only),
                                               written.extend, errors, errors), events)
    except Failure as failure:
        raise Failure(f"{setting}: {failure}", failure.status) from None
    if result["exit_status"]:
        # Anything else means that a page did not hold what was written to it.
        status = result["exit_status"] if result["exit_status"] in (BAD_INPUT, KILLED) else BROKEN
        raise Failure(f"{setting}: {errors}", status)
    del result["processes"]
    return result, [count for count, in struct.iter_unpack("<I", written)]


def replay_apart(options: Options, packed: Path, facts: Facts, setting: Setting,
                 events: Path | None) -> tuple[Result, list[int]]:
    """With fixed shares no process affects another, so each has a boot of its own in its share."""
    total: Result = {"exit_status": 0, "counters": {}, "shares": options.shares}
    log = b""
    faults = []
    for index, share in enumerate(options.shares):
        alone = setting._replace(frames=share)
        part, _ = boot_and_replay(options, packed, facts, alone, events, index)
        faults.append(part["counters"]["faults"])
        for name, count in counts(part).items():
            counts(total)[name] = counts(total).get(name, 0) + count
        log += events.read_bytes() if events else b""
    if events:
        with closing(EventLog(events)) as whole:
            whole(log)
    return joined(setting.facts(), total), faults


def replay(options: Options, name: str, packed: Path, facts: Facts, setting: Setting,
           events: Path | None) -> Result:
    if options.shares and setting.scope == "partitioned":
        result, faults = replay_apart(options, packed, facts, setting, events)
    else:
        result, faults = boot_and_replay(options, packed, facts, setting, events)
    if facts["processes"]:
        result["processes"] = [{"pid": process["pid"], "name": process["name"],
                                "references": process["references"], "counters": {"faults": count}}
                               for process, count in zip(facts["processes"], faults, strict=True)]
    return joined({"workload": name, "references": facts["references"],
                   "pages": facts["pages"]},
                  {"entries": facts["entries"]} if "entries" in facts else {}, result)


def pack(options: Options, name: str, trace: str, policies: list[Policy], packed: Path) -> Facts:
    """Parameters from a range are checked later, when the sizes are known."""
    names = [each.name.partition(":")[0] if each.is_from_range else each.name for each in policies]
    with traces.opened(options, name, trace) as (operand, stdin):
        facts: Facts = json.loads("".join(simulator.lines([
            "pack", *simulator.plan_flags(",".join(dict.fromkeys(names)), options.frames),
            *flags(options, SCOPE | TRACE | DISK), "-o", str(packed), "--", operand], stdin=stdin)))
    if facts.setdefault("file_runs", []):
        add_zeros(packed, facts["file_runs"])
    return facts


def main(options: Options) -> int:
    text = DEFAULT_POLICIES if options.policy is None else options.policy
    policies = simulator.kernel_policies_of(text, options.frames)
    machine.check_ready(options)
    provenance.uses_kernel = True
    with home.scratch() as folder:
        paths, runs = traces.names_of(options), []
        for number, (name, trace) in enumerate(paths.items()):
            packed = folder / f"trace-{number}"
            facts, paths[name] = pack(options, name, trace, policies, packed), str(packed)
            suited = simulator.kernel_policies_of(text, facts["default_frames"], quiet=False)
            runs += [partial(replay, options, name, packed, facts, setting)
                     for frames in facts["default_frames"] for scope in options.scope
                     for it in suited if frames not in it.skipped
                     for setting in with_each_module(options, Setting(it.name, frames, scope))]
        sweep = Sweep(options, folder, dict(enumerate(runs)))
        status = output.present(options, sweep.run(), sweep.event_logs,
                                partial(traces.optimum, options, paths, []))
    return TIMEOUT if sweep.has_timed_out else status
