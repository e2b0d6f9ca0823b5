"""One run of a workload in the kernel, as a row of results."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from .. import Options
from ..failure import BROKEN, Failure
from ..results.result import Result, joined, with_module
from .boot import boot
from .event_log import EventLog
from .link import Streams
from .machine import Job
from .streams import file_input
from .workload import Workload


def boot_words(given: dict[str, object]) -> list[str]:
    """True is a switch that is on. None and False give no word."""
    return [name if value is True else f"{name}={value}" for name, value in given.items()
            if value is not None and value is not False]


class Setting(NamedTuple):
    policy: str
    frames: int
    scope: str
    copies: int | None = None
    # A run that measures a program's size, or records it, has neither of these.
    read_ahead: str | None = None
    page_out: str | None = None

    def __str__(self) -> str:
        return f"{with_module(self.policy, self.read_ahead)} in {self.frames} frames"

    def words(self) -> list[str]:
        return boot_words({"policy": self.policy, "frames": self.frames, "scope": self.scope,
                           "read-ahead": self.read_ahead, "page-out": self.page_out})

    def facts(self) -> Result:
        return joined({"policy": self.policy, "frames": self.frames, "scope": self.scope},
                      {} if self.copies is None else {"copies": self.copies},
                      {} if self.read_ahead is None else {"read_ahead": self.read_ahead})


def with_each_module(options: Options, setting: Setting) -> list[Setting]:
    """What --read-ahead and --page-out make of a setting."""
    return [setting._replace(read_ahead=module, page_out=options.page_out)
            for module in options.read_ahead or [None]]


def has_disk_times(options: Options) -> bool:
    return options.disk_latency is not None or options.disk_page_time is not None


def shares_of(options: Options, setting: Setting) -> list[int]:
    return list(options.shares or []) if setting.scope == "partitioned" else []


def program_job(options: Options, workload: Workload, setting: Setting) -> Job:
    words = boot_words({
        "quantum": options.quantum, "stack": options.stack, "log-calls": options.log_calls,
        "shares": ",".join(map(str, shares_of(options, setting))) or None,
        "disk-latency": options.disk_latency, "disk-page-time": options.disk_page_time,
        "zero-page": options.zero_page, "cache-reads": options.cache_reads,
        "load-control": options.load_control, "copies": setting.copies})
    if options.report and (has_disk_times(options) or options.load_control):
        words.append("timeline")
    return Job(options, [*setting.words(), *words, *workload.words], workload.archive,
               setting.frames, root=workload.root, copies=setting.copies or 1, input=workload.input)


def measure(job: Job, setting: Setting, streams: Streams, events: Path | None = None) -> Result:
    if job.input:
        streams = streams._replace(input=file_input(job.input))
    with ExitStack() as stack:
        if events:
            job = job._replace(words=["events", *job.words])
            streams = streams._replace(events=stack.enter_context(closing(EventLog(events))))
        reports = boot(job, streams)
    if not reports or "pid" in reports[-1]:
        raise Failure("the kernel powered off without giving its counters", BROKEN)
    samples = [report for report in reports[:-1] if "sample_us" in report]
    processes = [report for report in reports[:-1] if "sample_us" not in report]
    return joined(setting.facts(), reports[-1], {"timeline": samples} if samples else {},
                  {"processes": sorted(processes, key=lambda process: process["pid"])})


def run_program(options: Options, workload: Workload, setting: Setting, streams: Streams,
                events: Path | None = None) -> Result:
    result = measure(program_job(options, workload, setting), setting, streams, events)
    if shares := shares_of(options, setting):
        result["shares"] = shares
    return joined({"workload": workload.name, "arguments": workload.arguments}, result)
