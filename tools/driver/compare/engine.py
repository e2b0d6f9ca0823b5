"""One pass: the program runs once in the kernel, and feeds the simulator's rows as it goes."""

import fcntl
import json
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Sequence

from .. import children, home, simulator
from ..failure import BAD_INPUT, BROKEN, Failure
from ..guest import event_log
from ..guest.boot import NeverStarted, file_in_memory, text_in
from ..guest.kernel_run import Setting
from ..guest.link import Streams
from ..guest.machine import Job
from ..guest.recording import watch_with_plugin
from ..results.result import Result, counts

REFUSAL = "one-pass: "  # starts a reason, from the kernel or the simulator
PIPE_BYTES = 1 << 20
ROWS_FOR_A_TIMEOUT = 50


class Inexact(Failure):
    """One pass cannot give the kernel's counts."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"one-pass cannot be exact here: {reason}. Use --engine live")


class Row(NamedTuple):
    setting: Setting
    max_faults: int = 0  # or 0 for no limit
    log: Path | None = None

    def line(self) -> str:
        return f"{self.setting.policy} {self.setting.frames} {self.max_faults} {self.log or '-'}\n"


class Optimum(NamedTuple):
    """What opt is to be simulated on, and at which sizes."""

    setting: Setting
    window: int
    sizes: list[int]

    def lines(self) -> str:
        return f"{Row(self.setting).line()}#{' '.join(map(str, [self.window, *self.sizes]))}\n"


class Pass(NamedTuple):
    run: Result  # the kernel's own
    rows: list[Result]  # with only peak_frames and counters
    instructions: int
    course: str | None  # a digest of what it did after it saw a value that depends on its paging
    optimum: list[Result] | str  # or why there is none


def lines_of(engine: subprocess.Popen[bytes], output: str, complaint: str) -> list[Any]:
    reason = complaint.rpartition("faultline: ")[2]
    if engine.returncode == BAD_INPUT:
        raise Inexact(reason.removeprefix(REFUSAL)) if REFUSAL in reason else Failure(reason)
    if engine.returncode:
        raise Failure(f"the simulator {children.ending(engine.returncode)}", BROKEN)
    return [json.loads(line) for line in output.splitlines()]


def run_and_feed(job: Job, setting: Setting, streams: Streams, feed: int) -> Result | None:
    """Gives None if the engine has stopped reading, in which case that knows why."""
    with suppress(OSError, AttributeError):  # a small pipe is only slower
        fcntl.fcntl(feed, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    try:
        return watch_with_plugin(job, setting, streams, None, feed)
    except NeverStarted as failure:
        raise Inexact(f"it needs QEMU's plugin, and {failure}") from None
    except Failure as failure:
        if str(failure).startswith(REFUSAL):
            raise Inexact(str(failure).removeprefix(REFUSAL)) from None
        raise
    except OSError as error:
        if error.strerror != "Broken pipe":
            raise
    return None


def feed_engine(job: Job, setting: Setting, streams: Streams,
                plan: str) -> tuple[Result, list[Any]]:
    with home.scratch() as folder, file_in_memory() as output, file_in_memory() as complaint:
        (rows := folder / "rows").write_text(plan, errors="surrogateescape")
        command = simulator.command(["one-pass", f"--jobs={job.options.jobs}", str(rows)])
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=complaint,
                              start_new_session=True) as engine:
            assert engine.stdin
            try:
                run = run_and_feed(job, setting, streams, engine.stdin.fileno())
                engine.stdin.close()
                engine.wait()
            finally:
                engine.kill()
        lines = lines_of(engine, text_in(output), text_in(complaint))
    assert run
    return run, lines


def check_against_kernel(run: Result, row: Result) -> None:
    real = {name: count for name, count in counts(run).items() if name != "ptes_scanned"}
    if differing := [name for name in real if real[name] != counts(row).get(name)]:
        raise Inexact(f"its count of {differing[0]} under {run['policy']} in {run['frames']} "
                      "frames is not that of the kernel's own run")


def make_pass(job: Job, setting: Setting, streams: Streams, rows: Sequence[Row],
              optimum: Optimum | None = None) -> Pass:
    """The kernel runs under `setting`. That is one more row, which must agree with the kernel."""
    job = job._replace(words=["one-pass", *job.words], patience=1 + len(rows) // ROWS_FOR_A_TIMEOUT)
    plan = "".join(row.line() for row in [*rows, Row(setting)])
    run, lines = feed_engine(job, setting, streams, plan + (optimum.lines() if optimum else ""))
    results, (own, facts, *best) = lines[:len(rows)], lines[len(rows):]
    check_against_kernel(run, own)
    for row, result in zip(rows, results, strict=True):
        if row.log and "events_error" in result:
            event_log.lost[row.log] = result.pop("events_error")
            row.log.write_bytes(b"")
    return Pass(run, results, facts["instructions"],
                facts["course"] if facts["is_watching"] else None,
                best[0]["error"] if best and "error" in best[0] else best)
