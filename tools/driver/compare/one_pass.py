"""All of one program's rows from as few passes as can be, with the checks that keep them exact."""

from typing import Sequence, cast

from .. import Options
from ..guest.kernel_run import Setting, program_job
from ..guest.link import Streams
from ..guest.machine import MIN_FRAMES
from ..guest.recording import with_ample_frames
from ..guest.workload import Workload
from ..results.result import Counters, Result, counts, joined
from . import optimum
from .engine import Inexact, Optimum, Pass, Row, make_pass

ROWS_IN_A_PASS = 4000  # each takes memory for every page
LOGGED_ROWS_IN_A_PASS = 500  # each keeps a file open
QUICK_FAULTS = 50_000  # the kernel takes so many in about a second
MOST_PRETENDED = 10_000_000  # as in kernel/study/options.c


def reason_against(options: Options) -> str | None:
    if options.mix or max(options.copies or [1]) > 1 or options.program[:1] == ["mix"]:
        return "there are several processes, whose order depends on the policy"
    if "partitioned" in options.scope:
        return "it has only the global scope"
    if options.disk_latency is not None or options.load_control not in (None, "none"):
        return "it keeps no time, so it has no --disk-latency or --load-control"
    if options.disk_page_time is not None:
        return "it keeps no time, so it has no --disk-page-time"
    if options.read_ahead or options.page_out:
        return f"it has no disk, and so no {'--read-ahead' if options.read_ahead else '--page-out'}"
    if options.zero_page or options.cache_reads:
        return f"it has no {'--zero-page' if options.zero_page else '--cache-reads'}"
    if options.recorder == "traps":
        return "it needs QEMU's plugin, which --recorder traps turns off"
    return None


def check_options(options: Options) -> None:
    if reason := reason_against(options):
        raise Inexact(reason)


def faults(result: Result) -> int:
    return result["counters"]["faults"]


def batches(rows: Sequence[Row]) -> list[Sequence[Row]]:
    most = LOGGED_ROWS_IN_A_PASS if any(row.log for row in rows) else ROWS_IN_A_PASS
    return [rows[start:start + most] for start in range(0, len(rows), most)]


class OnePass:
    def __init__(self, options: Options, program: Workload, ends: Streams) -> None:
        self.options, self.program = options, program
        self.ends = ends  # only the first run gets more of them than the input
        self.results: dict[Setting, Result] = {}
        self.optimum: list[Result] | str = []  # or why there is none

    def take_ends(self) -> Streams:
        ends, self.ends = self.ends, Streams(self.ends.input)
        return ends

    def make(self, rows: Sequence[Row], real: Setting | None = None, words: str = "",
             wanted: Optimum | None = None) -> Pass:
        """The kernel has ample frames, unless `real` says otherwise."""
        real = real or self.ample_for(rows)
        job = program_job(self.options, self.program, real)
        return make_pass(job._replace(words=[*words.split(), *job.words]), real, self.take_ends(),
                         rows, wanted)

    def ample_for(self, rows: Sequence[Row]) -> Setting:
        most = max((row.setting.frames for row in rows), default=MIN_FRAMES)
        return with_ample_frames(self.options, self.program, Setting("fifo", most, "global"))

    def check_clock(self, rows: Sequence[Row], first: Pass) -> None:
        """
        The program has seen its time or its faults, which differ from row to row. So it runs again,
        in fewer frames, and is shown twice the faults of the worst row. That must change no count.
        """
        quick = {row.setting: faults(result) for row, result in zip(rows, first.rows)
                 if faults(result) <= min(QUICK_FAULTS, row.max_faults or QUICK_FAULTS)}
        real = max(quick, key=quick.__getitem__, default=self.ample_for(rows))
        rate = 2 * max(map(faults, first.rows)) * 10 ** 6 // first.instructions + 1
        pretence = f"pretend={min(rate, MOST_PRETENDED)}"
        second = self.make([], real, pretence)  # with no rows it is quick, and is mostly enough
        if second.course != first.course:
            second = self.make([row._replace(log=None) for row in rows], real, pretence)
        if second.run["exit_status"] != first.run["exit_status"] or second.rows not in (
                [], first.rows):
            raise Inexact("what it does depends on its clock or its own counters, and so on its "
                          "paging: its counts changed when it was shown more faults")

    def keep(self, rows: Sequence[Row], done: Pass) -> None:
        if done.course and rows:
            self.check_clock(rows, done)
        for row, result in zip(rows, done.rows):
            if not row.max_faults or faults(result) <= row.max_faults:
                self.results[row.setting] = self.whole_result(row.setting, result, done.run)

    def whole_result(self, setting: Setting, result: Result, run: Result) -> Result:
        process = run["processes"][0].copy()
        process["counters"] = cast(Counters, {name: count for name, count in counts(result).items()
                                              if name in process["counters"]})
        return joined({"workload": self.program.name, "arguments": self.program.arguments},
                      setting.facts(), {"exit_status": run["exit_status"]}, result,
                      {"processes": [process]})

    def add(self, rows: Sequence[Row], optimum_sizes: list[int]) -> None:
        """The first pass finds the optimum too."""
        wanted = Optimum(optimum.recording_setting(self.options, self.program, optimum_sizes),
                         optimum.choose_window(self.options, optimum_sizes),
                         optimum_sizes) if optimum_sizes else None
        for some in batches(rows) or [[]] * bool(wanted):
            done = self.make(some, wanted=wanted)
            self.keep(some, done)
            if isinstance(done.optimum, str):
                self.optimum = done.optimum
            elif wanted:
                self.optimum = optimum.as_results(self.program, done.optimum, wanted.window,
                                                  done.run["exit_status"])
            wanted = None

    def sweep(self, rows: Sequence[Row], optimum_sizes: list[int]) -> None:
        """Gives each row a result, unless it passes --max-faults."""
        limit = self.options.max_faults
        if not limit or not limit.is_times_lru:
            self.add([row._replace(max_faults=limit.number if limit else 0) for row in rows],
                     optimum_sizes)
            return
        baselines = {row.setting.frames: Row(row.setting._replace(policy="lru")) for row in rows}
        baselines |= {row.setting.frames: row for row in rows if row.setting.policy == "lru"}
        self.add(list(baselines.values()), optimum_sizes)
        self.add([row._replace(max_faults=limit.number * faults(
            self.results[baselines[row.setting.frames].setting]))
            for row in rows if row.setting.policy != "lru"], [])

    def add_logs(self, rows: Sequence[Row]) -> None:
        """For rows that have their results already."""
        for some in batches(rows):
            self.make(some)
