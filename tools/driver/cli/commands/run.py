"""faultline run"""

import sys
import tempfile
from pathlib import Path

from ... import Options, simulator
from ...failure import Failure
from ...guest import machine, streams
from ...guest.copy_out import Returned
from ...guest.kernel_run import Setting, program_sizes, run_program
from ...guest.link import Streams
from ...jobs import launch
from ...results import output
from ...simulator import Result

PASS_THROUGH = Streams(streams.standard_input, streams.to_descriptor(1), streams.to_descriptor(2),
                       streams.to_descriptor(2))


def only_setting(options: Options) -> Setting:
    sizes = program_sizes(options)
    policies = simulator.kernel_policy_names(
        "lru-war" if options.policy is None else options.policy, sizes)
    if len(policies) * len(sizes) * len(options.scope) > 1:
        raise Failure(f"{options.command} takes one policy, size and scope; compare takes lists")
    return Setting(policies[0], sizes[0], options.scope[0])


def print_counters(result: Result) -> None:
    print(f"{result['policy']}, {result['frames']} frames: exit status {result['exit_status']}",
          *(f"  {name:32}{count:12}" for name, count in result["counters"].items()),
          sep="\n", file=sys.stderr)


def main(options: Options) -> int:
    setting = only_setting(options)
    output.check_destinations(options)
    machine.check_ready(options)
    with tempfile.TemporaryDirectory(prefix="faultline-") as name:
        program = launch.prepare(options, Path(name, "job.tar"))
        events = Path(name, "events") if options.events or options.report else None
        files = Returned(program.outputs)
        result = run_program(options, program, setting, PASS_THROUGH._replace(files=files), events)
        status = files.save()

        if options.csv:
            output.print_csv([result])
        else:
            print_counters(result)
        if options.json:
            output.save_json(options.json, {"command": options.words, **result})
        if options.events:
            output.save_events(options.events, [events])
        if options.report:
            output.save_report(options, [result], lambda results: [events])
    return int(result["exit_status"]) or status
