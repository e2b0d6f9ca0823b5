"""Runs programs under each policy, size and scope, and prints the rows as they become ready."""

from functools import partial
from pathlib import Path

from .. import Options, saving, simulator
from ..failure import Failure, note
from ..guest import program_sizes, streams
from ..guest.kernel_run import Setting, with_each_module
from ..guest.workload import Workload
from ..results import output, provenance
from ..results.result import NO_MODULE, Result, policy_label
from ..simulator import Policy
from ..sizes import has_percentages
from . import one_pass
from .agenda import Agenda, Item
from .optimum import check_comparable
from .progress import run_all
from .runners import LiveRunner, OnePassRunner, Runner

DEFAULT_POLICIES = "lru,lru-war,clock,fifo,opt"


def policy_text(options: Options) -> str:
    return DEFAULT_POLICIES if options.policy is None else str(options.policy)


def check_options(options: Options) -> None:
    """What can be checked before any work. Copies are several processes, so they have no opt."""
    program_sizes.check(options, options.frames or [])
    names = [policy.name for policy in simulator.policies_of(policy_text(options), options.frames)]
    if options.engine == "one-pass":
        one_pass.check_options(options)
    for_kernel = {"--copies": options.copies, "--output": options.outputs,
                  "--read-ahead": options.read_ahead, "--page-out": options.page_out,
                  "--disk-page-time": options.disk_page_time is not None}
    if names == ["opt"] and (given := next(filter(for_kernel.get, for_kernel), None)):
        raise Failure(f"{given} needs a policy that the kernel runs; opt is only simulated")
    if options.copies and "opt" in names and options.policy is not None:
        note("no optimum with --copies: the order of processes depends on the policy")


def sizes_of(options: Options, workloads: list[Workload],
             source: streams.Source) -> list[list[int]]:
    tasks = [partial(program_sizes.of, options, program, source) for program in workloads]
    return (run_all(tasks, options.jobs) if has_percentages(options.frames)
            else [task() for task in tasks])


def items_of(options: Options, number: int, sizes: list[int], policies: list[Policy]) -> list[Item]:
    plain = [Setting(policy.name, frames, scope, copies)
             for frames in sizes for copies in options.copies or [None]
             for scope in options.scope for policy in policies
             if policy.name != "opt" and frames not in policy.skipped]
    settings = [setting for each in plain for setting in with_each_module(options, each)]
    has_optimum = not options.copies and any(policy.name == "opt" for policy in policies)
    return [Item(number, setting) for setting in [*settings, *[None] * has_optimum]]


class Comparison:
    def __init__(self, options: Options, workloads: list[Workload], folder: Path) -> None:
        self.options, self.workloads = options, workloads
        source = streams.remembered(
            provenance.note_programs(options, workloads, streams.standard_input))
        self.sizes = sizes_of(options, workloads, source)
        self.policies = {sizes: simulator.policies_of(policy_text(options), list(sizes), False)
                         for sizes in dict.fromkeys(tuple(own) for own in self.sizes)}
        items = [item for number, sizes in enumerate(self.sizes)
                 for item in items_of(options, number, sizes, self.policies[tuple(sizes)])]
        self.has_sizes = max(map(len, self.sizes)) > 1
        self.agenda = Agenda(items, is_whole=len(workloads) > 1 and not self.has_sizes)
        kind = OnePassRunner if options.engine == "one-pass" else LiveRunner
        self.runner: Runner = kind(options, workloads, self.sizes, items, source, folder)
        self.printed: list[Result] = []
        self.rows = self.make_rows()
        self.printing_status = 0
        self.has_noted_bound = False

    def make_rows(self) -> output.Rows:
        """What the first rows cannot show about the later ones is told in advance."""
        like: Result = {"shares": self.options.shares} if self.options.shares else {}
        like["processes"] = [{} for _ in range(max(self.options.copies or [1]))]
        names = [policy_label(item.setting.facts()) for item in self.agenda.items if item.setting]
        own = [name for policies in self.policies.values() for policy in policies
               for name in policy.counters]
        return output.Rows(self.options, self.has_sizes, like,
                           spare_width=2 if self.has_sizes or self.options.copies else 0,
                           policy_width=max(map(len, names), default=0), own_counters=own)

    def rows_of(self, index: int) -> list[Result]:
        """The optimum's rows come last, when all the runs that could spoil it are known."""
        number, setting = self.agenda.items[index]
        no_optimum = self.runner.no_optimum
        if not setting:
            try:
                check_comparable(self.runner.runs[number])
            except Failure as failure:
                no_optimum[number] = str(failure)
            if number in no_optimum:
                note(f"no optimum for {self.workloads[number].name}: {no_optimum[number]}")
                return []
            self.label_optimum(self.agenda.results[index])
        return self.agenda.results[index]

    def label_optimum(self, rows: list[Result]) -> None:
        """Its one row for each size serves all the modules."""
        for row in rows if self.options.read_ahead else []:
            row["read_ahead"] = NO_MODULE
        if set(self.options.read_ahead or []) - {NO_MODULE} and not self.has_noted_bound:
            note("opt reads nothing ahead; it bounds faults + pages_ahead")
            self.has_noted_bound = True

    def print_rows(self, indices: list[int]) -> None:
        for line in self.runner.kernel_lines.take_new():
            streams.to_descriptor(2)(line)
        batch = [result for index in indices for result in self.rows_of(index)]
        for result in batch if self.options.engine else []:
            result["engine"] = self.options.engine
        self.printed += batch
        self.rows.add(batch)

    def take(self, _: int, ended: dict[int, list[Result]]) -> None:
        self.print_rows([ready for index, results in ended.items()
                         for ready in self.agenda.add(index, results)])
        self.runner.advise()

    def run(self) -> int:
        """Returns 0, or the exit status for the signal that cut the work short."""
        status = 0
        try:
            run_all(self.runner.tasks(), self.options.jobs, self.take)
        except SystemExit as ending:
            if not any(self.agenda.results.values()) or not isinstance(ending.code, int):
                raise
            status = ending.code
            self.print_rows(self.agenda.rest())
        self.printing_status = saving.each(self.rows.finish)
        if status:
            note(f"interrupted after {len(self.agenda.results)} of {len(self.agenda.items)} runs")
        return status

    def results(self) -> list[Result]:
        """As they are saved: each size's optimum beside its other results."""
        numbers = {program.name: number for number, program in enumerate(self.workloads)}

        def place(result: Result) -> tuple[int, int]:
            number = numbers[result["workload"]]
            return number, self.sizes[number].index(result["frames"])

        return sorted(self.printed, key=place)
