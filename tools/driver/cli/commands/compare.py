"""faultline compare"""

from pathlib import Path

from ... import Options, home
from ...compare.comparison import Comparison, check_options
from ...failure import TIMEOUT, Failure, note
from ...guest import machine, workload
from ...jobs import launch
from ...results import output
from ...results.result import Result, label, with_module


def prepare_workloads(options: Options, folder: Path) -> list[workload.Workload]:
    if options.program or options.job:
        return [launch.prepare(options, folder / f"job-{number}.tar", number)
                for number in range(len(options.job) or 1)]
    if options.root or options.outputs:
        raise Failure(f"{'--root' if options.root else '--output'} needs a program or --job")
    if options.mix:
        # Results are told apart by the workload's name, so each mix goes under its own.
        return [workload.prepare(options, ["mix", name], folder / f"{name}.tar")
                ._replace(name=name, arguments=[]) for name in options.mix]
    return [workload.prepare(options, command.split(), folder / f"job-{i}.tar")
            for i, command in enumerate(workload.BUNDLED)]


def setting_of(result: Result) -> str:
    return f"{with_module(result['policy'], result.get('read_ahead'))} in {result['frames']} frames"


def save_files(comparison: Comparison, results: list[Result]) -> int:
    """For --output: the files of the first run that went well, or else of the first."""
    runs = [result for result in results if id(result) in comparison.runner.files]
    if not runs or not comparison.options.outputs:
        return 0
    chosen = next((run for run in runs if run["exit_status"] == 0), runs[0])
    files = comparison.runner.files[id(chosen)]
    if any(comparison.runner.files[id(run)].contents != files.contents for run in runs):
        note(f"the runs wrote different files; --output has those of {setting_of(chosen)}")
    return files.save()


def programs_status(comparison: Comparison, results: list[Result]) -> int:
    failed = [result for result in results if result["exit_status"]]
    if not failed:
        return TIMEOUT if comparison.runner.has_left_out() else 0
    first = failed[0]
    last_words = comparison.runner.complaints.get(id(first))
    note(f"{len(failed)} of {len(results)} runs did not exit with 0. {label(first)} gave "
         f"{first['exit_status']} under {setting_of(first)}"
         + (f":\n{last_words}" if last_words else ""))
    return first["exit_status"]


def main(options: Options) -> int:
    check_options(options)
    machine.check_ready(options)
    with home.scratch() as folder:
        comparison = Comparison(options, prepare_workloads(options, folder), folder)
        interruption = comparison.run()
        results = comparison.results()
        runner = comparison.runner
        logs = runner.logs_at_hand if interruption else runner.event_logs
        saved = [output.save(options, results, logs), save_files(comparison, results)]
        statuses = [interruption, programs_status(comparison, results), *saved,
                    comparison.printing_status]
        return next(filter(None, statuses), 0)
