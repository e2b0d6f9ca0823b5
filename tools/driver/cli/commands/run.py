"""faultline run"""

import sys

from ... import Options, home, simulator
from ...failure import Failure, note
from ...guest import machine, streams
from ...guest.copy_out import Returned
from ...guest.kernel_run import Setting, program_sizes, run_program
from ...guest.link import Streams
from ...jobs import launch
from ...results import output
from ...results.result import Result, counts

PASS_THROUGH = Streams(streams.standard_input, streams.to_standard_output,
                       streams.to_descriptor(2), streams.to_descriptor(2))


def only_setting(options: Options) -> Setting:
    sizes = program_sizes(options)
    policies = simulator.kernel_policy_names(
        "lru-war" if options.policy is None else options.policy, sizes)
    if len(policies) * len(sizes) * len(options.scope) > 1:
        raise Failure(f"{options.command} takes one policy, size and scope; compare takes lists")
    return Setting(policies[0], sizes[0], options.scope[0])


def print_counters(result: Result) -> None:
    times = {name: time for name, time in result.items() if name in ("elapsed_us", "busy_us")}
    print(f"{result['policy']}, {result['frames']} frames: exit status {result['exit_status']}",
          *(f"  {name:32}{count:12}" for name, count in (counts(result) | times).items()),
          sep="\n", file=sys.stderr)
    if not result["counters"]["evictions"]:
        half = result["peak_frames"] // 2
        note(f"the program fitted in {result['peak_frames']} frames, so no page was evicted"
             + f"; to see the policy at work, try --frames {half}" * (half >= machine.MIN_FRAMES))


def main(options: Options) -> int:
    setting = only_setting(options)
    machine.check_ready(options)
    with home.scratch() as folder:
        program = launch.prepare(options, folder / "job.tar")
        events = folder / "events" if options.events or options.report else None
        files = Returned(program.outputs)
        result = run_program(options, program, setting, PASS_THROUGH._replace(files=files), events)
        statuses = [result["exit_status"], files.save()]
        if options.csv:
            statuses.append(output.present(options, [result], lambda results: [events]))
        else:
            print_counters(result)
            statuses.append(output.save(options, [result], lambda results: [events]))
    return next(filter(None, statuses), 0)
