"""One run of a workload in the kernel, as a row of results."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from .. import Options
from ..failure import BROKEN, Failure
from ..results.result import Result, joined
from .boot import boot
from .event_log import EventLog
from .link import Streams
from .machine import Job
from .streams import file_input
from .workload import Workload


class Setting(NamedTuple):
    policy: str
    frames: int
    scope: str
    copies: int | None = None

    def words(self) -> list[str]:
        return [f"policy={self.policy}", f"frames={self.frames}", f"scope={self.scope}"]

    def facts(self) -> Result:
        return joined({"policy": self.policy, "frames": self.frames, "scope": self.scope},
                      {} if self.copies is None else {"copies": self.copies})


def shares_of(options: Options, setting: Setting) -> list[int]:
    return list(options.shares or []) if setting.scope == "partitioned" else []


def program_job(options: Options, workload: Workload, setting: Setting) -> Job:
    given = {"quantum": options.quantum, "stack": options.stack, "log-calls": options.log_calls,
             "shares": ",".join(map(str, shares_of(options, setting))) or None,
             "disk-latency": options.disk_latency, "load-control": options.load_control,
             "copies": setting.copies}
    words = [f"{name}={value}" for name, value in given.items() if value is not None]
    if options.report and (options.disk_latency is not None or options.load_control):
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
