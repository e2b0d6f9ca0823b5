"""faultline run"""

import sys
from typing import Sequence

from ... import Options, home, simulator
from ...failure import Failure, note
from ...guest import machine, program_sizes, streams
from ...guest.copy_out import Returned
from ...guest.kernel_run import Setting, run_program, with_each_module
from ...guest.link import Streams
from ...guest.workload import Workload
from ...jobs import launch
from ...results import output, provenance
from ...results.result import Result, counts, with_module
from ...sizes import Size, has_percentages

PASS_THROUGH = Streams(streams.standard_input, streams.to_standard_output,
                       streams.to_descriptor(2), streams.to_descriptor(2))


def only_policy(options: Options, sizes: Sequence[Size] | None) -> str:
    policies = simulator.kernel_policies_of(
        "lru-war" if options.policy is None else options.policy, sizes)
    if len(policies) * len(sizes or [1]) * len(options.scope) > 1:
        raise Failure(f"{options.command} takes one policy, size and scope; compare takes lists")
    return policies[0].name


def check_one_run(options: Options) -> None:
    """What can be checked before any work."""
    program_sizes.check(options, options.frames or [])
    only_policy(options, options.frames)
    if len(options.read_ahead or []) > 1:
        raise Failure(f"{options.command} takes one module for --read-ahead; compare takes a list")


def only_setting(options: Options, program: Workload) -> tuple[Setting, streams.Source]:
    """Gives the program's input too, since finding its size may have read some of that."""
    source = PASS_THROUGH.input
    if has_percentages(options.frames):
        source = streams.remembered(source)
    sizes = program_sizes.of(options, program, source)
    plain = Setting(only_policy(options, sizes), sizes[0], options.scope[0])
    return with_each_module(options, plain)[0], source


def print_counters(result: Result) -> None:
    times = {name: time for name, time in result.items() if name in ("elapsed_us", "busy_us")}
    print(f"{with_module(result['policy'], result.get('read_ahead'))}, {result['frames']} frames: "
          f"exit status {result['exit_status']}",
          *(f"  {name:32}{count:12}" for name, count in (counts(result) | times).items()),
          sep="\n", file=sys.stderr)
    if not result["counters"]["evictions"]:
        half = result["peak_frames"] // 2
        note(f"the program fitted in {result['peak_frames']} frames, so no page was evicted"
             + f"; to see the policy at work, try --frames {half}" * (half >= machine.MIN_FRAMES))


def main(options: Options) -> int:
    check_one_run(options)
    machine.check_ready(options)
    with home.scratch() as folder:
        program = launch.prepare(options, folder / "job.tar")
        setting, source = only_setting(options, program)
        source = provenance.note_programs(options, [program], source)
        events = folder / "events" if options.events or options.report else None
        files = Returned(program.outputs)
        result = run_program(options, program, setting,
                             PASS_THROUGH._replace(input=source, files=files), events)
        statuses = [result["exit_status"], files.save()]
        if options.csv:
            statuses.append(output.present(options, [result], lambda results: [events]))
        else:
            print_counters(result)
            statuses.append(output.save(options, [result], lambda results: [events]))
    return next(filter(None, statuses), 0)
