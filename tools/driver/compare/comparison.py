"""Runs programs under each policy, size and scope, and prints the rows as they become ready."""

import threading
from functools import partial
from pathlib import Path

from .. import Options, saving, simulator
from ..failure import Failure, note
from ..guest import streams
from ..guest.copy_out import Returned
from ..guest.kernel_run import Setting, program_sizes, run_program
from ..guest.link import Streams
from ..guest.workload import Workload
from ..results import output
from ..results.result import Result, policy_label
from .agenda import Agenda, Item, starting_order
from .optimum import check_comparable, optimum
from .progress import run_all
from .sweep import Sweep

DEFAULT_POLICIES = "lru,lru-war,clock,fifo,opt"


def chosen_policies(options: Options) -> list[str]:
    """Copies are several processes, so they have no optimum."""
    names = simulator.policy_names(
        DEFAULT_POLICIES if options.policy is None else options.policy, program_sizes(options))
    if names == ["opt"] and (options.copies or options.outputs):
        raise Failure(f"{'--copies' if options.copies else '--output'} needs a policy that the "
                      "kernel runs; opt is only simulated")
    if options.copies and "opt" in names:
        names.remove("opt")
        if options.policy is not None:
            note("no optimum with --copies: the order of processes depends on the policy")
    return names


class Comparison:
    def __init__(self, options: Options, policies: list[str], workloads: list[Workload],
                 folder: Path) -> None:
        self.options, self.policies, self.workloads = options, policies, workloads
        self.sizes = program_sizes(options)
        self.settings = [Setting(policy, frames, scope, copies)
                         for frames in self.sizes for copies in options.copies or [None]
                         for scope in options.scope for policy in policies if policy != "opt"]
        self.agenda = Agenda([Item(number, setting) for number in range(len(workloads))
                              for setting in [*self.settings, *[None] * ("opt" in policies)]],
                             is_whole=len(workloads) > 1 and len(self.sizes) == 1)
        self.sweep = Sweep(options, folder, {
            index: partial(self.run_one, number, setting)
            for index, (number, setting) in enumerate(self.agenda.items) if setting})
        self.input = streams.remembered(streams.standard_input)
        self.kernel_lines = streams.DistinctLines()
        self.has_run = [threading.Event() for _ in workloads]
        self.runs: list[list[Result]] = [[] for _ in workloads]
        self.no_optimum: dict[int, str] = {}  # why not, for each workload
        self.complaints: dict[int, str] = {}  # a run's last words, by the id of its result
        self.files: dict[int, Returned] = {}  # likewise, its files for --output
        self.printed: list[Result] = []
        self.rows = self.make_rows()
        self.printing_status = 0

    def make_rows(self) -> output.Rows:
        """What the first rows cannot show about the later ones is told in advance."""
        has_sizes = len(self.sizes) > 1
        like: Result = {"shares": self.options.shares} if self.options.shares else {}
        like["processes"] = [{} for _ in range(max(self.options.copies or [1]))]
        names = [policy_label(setting.facts()) for setting in self.settings]
        return output.Rows(self.options, has_sizes, like,
                           spare_width=2 if has_sizes or self.options.copies else 0,
                           policy_width=max(map(len, names), default=0))

    def run_one(self, number: int, setting: Setting, events: Path | None) -> Result:
        """The program's output is dropped, but for its last words if it fails."""
        program = self.workloads[number]
        errors, files = streams.Tail(), Returned(program.outputs)
        log = streams.to_descriptor(2) if self.options.log_calls else self.kernel_lines.sink()
        try:
            result = run_program(self.options, program, setting,
                                 Streams(self.input, error=errors, log=log, files=files), events)
            self.runs[number].append(result)
        except Failure as failure:
            raise Failure(f"{program.name} under {setting.policy} in {setting.frames} frames: "
                          f"{failure}", failure.status) from None
        finally:
            self.has_run[number].set()
        self.complaints[id(result)] = str(errors)
        # Runs nearly always write the same bytes, which are then kept only once.
        self.files[id(result)] = next((other for other in list(self.files.values())
                                       if other.contents == files.contents), files)
        return result

    def find_optimum(self, number: int) -> list[Result]:
        """Unless it is all that was asked for, the optimum is left out where it cannot be had."""
        try:
            if self.settings:
                # One run shows whether a recording, which takes far longer, would be of any use.
                self.has_run[number].wait()
                if not self.runs[number]:
                    raise Failure("its first run did not end")
                check_comparable(self.runs[number])
            return optimum(self.options, self.workloads[number], self.sizes, self.input)
        except Failure as failure:
            if not self.settings:
                raise
            self.no_optimum[number] = str(failure)
            return []

    def work(self, index: int) -> list[Result]:
        number, setting = self.agenda.items[index]
        return self.sweep.attempt(index) if setting else self.find_optimum(number)

    def rows_of(self, index: int) -> list[Result]:
        """The optimum's rows come last, when all the runs that could spoil it are known."""
        number, setting = self.agenda.items[index]
        if not setting:
            try:
                check_comparable(self.runs[number])
            except Failure as failure:
                self.no_optimum[number] = str(failure)
            if number in self.no_optimum:
                note(f"no optimum for {self.workloads[number].name}: {self.no_optimum[number]}")
                return []
        return self.agenda.results[index]

    def print_rows(self, indices: list[int]) -> None:
        for line in self.kernel_lines.take_new():
            streams.to_descriptor(2)(line)
        batch = [result for index in indices for result in self.rows_of(index)]
        self.printed += batch
        self.rows.add(batch)

    def run(self) -> int:
        """Returns 0, or the exit status for the signal that cut the work short."""
        order, status = starting_order(self.agenda.items), 0
        try:
            run_all([partial(self.work, index) for index in order], self.options.jobs,
                    lambda at, results: self.print_rows(self.agenda.add(order[at], results)))
        except SystemExit as ending:
            if not any(self.agenda.results.values()) or not isinstance(ending.code, int):
                raise
            status = ending.code
            self.print_rows(self.agenda.rest())
        self.printing_status = saving.each(self.rows.finish)
        if status:
            note(f"interrupted after {len(self.agenda.results)} of {len(order)} runs")
        return status

    def results(self) -> list[Result]:
        """As they are saved: each size's optimum beside its other results."""
        names = [program.name for program in self.workloads]
        return sorted(self.printed, key=lambda result: (names.index(result["workload"]),
                                                        self.sizes.index(result["frames"])))
