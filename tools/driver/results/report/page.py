"""Puts the charts, the steps and the counters into the template, and says what was left out."""

import re
from itertools import groupby
from pathlib import Path
from string import Template
from typing import Any

from ..causes import reads_ahead
from ..result import Result
from . import markup
from .axes import Axes
from .causes import describe_causes
from .curves import draw_curves, same_curves
from .events import Section
from .gnuplot import printable
from .heading import heading, listed
from .history import History
from .load import describe_timelines, thrashing_charts
from .pagemap import draw_maps
from .results import (PLUS, Run, arrival_counts, can_have_log, change_against_lru, choose_detailed,
                      distinct, evenly, fault_counts, first_telling_workload, run_of)
from .steps import pack_steps
from .warchart import busiest_instance, draw_war_charts

# What a whole page may hold. With the limits in results.py, these keep it under 10 MB.
MAX_ROWS = 3000
MAX_STEPS = 40_000
MAX_STEP_BYTES = 3_000_000
MAX_STEPS_OF_A_RUN = 12_000
MAX_QUEUE_SEARCH = 100_000_000  # steps times frames: finding a victim's position takes a search

HERE = Path(__file__).parent


def counters_table(results: list[Result]) -> str:
    faults = fault_counts(results)
    names = distinct(name for result in results for name in result["counters"] if name != "faults")
    extras = [name for name in ("view", "references", "exit_status")
              if any(result.get(name) is not None for result in results)]
    if "disk_requests" in names and any("elapsed_us" in result for result in results):
        extras += ["elapsed_us", "busy_us"]

    def cell(value: Any) -> str:
        return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)

    def row(result: Result) -> list[str]:
        run = run_of(result)
        change = None if run.is_lru else change_against_lru(faults, run)
        return [run.policy, cell(run.frames), cell(faults[run]),
                "" if change is None else f"{change:+.1f}%",
                *(cell(result["counters"].get(name)) for name in names),
                *(cell(result.get(name)) for name in extras)]

    headings = ["policy", "frames", "faults", "against LRU", *names, *extras]
    return markup.table([heading.replace("_", " ") for heading in headings], map(row, results))


def describe_curves(results: list[Result]) -> str:
    runs = [run_of(result) for result in results]
    policies = {run.policy for run in runs}
    text = ""
    if any(PLUS in policy for policy in policies):
        text += markup.note("After the + comes the read-ahead module. A page that is read ahead "
                            "makes no fault. Each change is against LRU with the same module.")
    if "opt" in policies and any(map(reads_ahead, results)):
        text += markup.note("opt is Belady's optimum. It knows the future, and reads nothing "
                            "ahead. A run that does may make fewer faults, but none can bring in "
                            "fewer pages: its faults and the pages that it reads ahead, together.")
    elif "opt" in policies:
        text += markup.note("opt is Belady's optimum. It knows the future, and no policy can make "
                            "fewer faults.")
    if windows := [result["window"] for result in results if "window" in result]:
        text += markup.note(f"It was found on a trace recorded with a window of {windows[0]} "
                            "pages, so it is a lower bound.")
    for group in same_curves(fault_counts(results)):
        text += markup.note(f"{listed(group)} make the same number of faults at every size.")
    if not any(run.is_lru for run in runs):
        text += markup.note("Add lru to --policy to see the change against it.")
    return text


def describe_map(axes: Axes, histories: list[History]) -> str:
    text = markup.note(
        "Pages are in order of address, and those never touched are left out. " +
        ("Time is the position in the trace." if axes.counts_references else
         "The kernel sees faults and not references, so time is counted in "
         f"{axes.clock}: a policy that makes fewer finishes further left."))
    reads = [history for history in histories if history.read_ahead]
    for history in reads:
        text += markup.note(
            f"{history.section.policy} read {len(history.read_ahead):,} pages ahead, which then "
            f"waited in frames: {len(history.first_uses):,} had a first use, which is no fault, "
            f"and {len(history.wasted):,} were wasted.")
    if axes.columns < axes.duration or axes.rows < len(axes.pages):
        text += markup.thinned(
            f"{len(axes.pages):,} pages and {axes.duration:,} {axes.clock} are drawn on a grid of "
            f"{axes.rows} by {axes.columns} cells. Every fault counts, and a stronger colour means "
            "more of them." + " A cell shows first uses or wasted pages instead, if it has more of "
            "those." * bool(reads))
    return text


def describe_unmarked(history: History, result: Result) -> str:
    """The log has the evictions that a policy chose, and of others only that the page left."""
    unmarked = result["counters"].get("evictions", 0) - len(history.evictions) - len(history.wasted)
    if unmarked <= 0 or not history.is_complete:
        return ""
    return markup.note(f"Under {history.section.policy}, {unmarked:,} or more evictions were not "
                       "the policy's choice, but came of a hint such as MADV_PAGEOUT or of load "
                       "control. They have no mark: the page just stops being resident.")


def logs_by_run(sections: list[Section], results: list[Result]) -> dict[Run, Section]:
    """A log names its module even if only the kernel was told of it, and the result does not."""
    runs = fault_counts(results)
    logs = {}
    for section in sections:
        run = Run(section.workload, section.policy, section.frames)
        logs[run if run in runs else run._replace(policy=run.policy.partition(PLUS)[0])] = section
    return logs


def describe_war(history: History, axes: Axes) -> str:
    text = markup.figures(draw_war_charts(history, axes))
    if len(history.wars) > 1:
        text += markup.thinned(f"of {len(history.wars)} instances that evicted pages, this is "
                               f"number {busiest_instance(history)}, which evicted most.")
    if axes.columns < axes.duration:
        text += markup.thinned(f"time is cut into {axes.columns} intervals. The line is the "
                               "largest W in each, and the shading reaches down to the smallest. "
                               "An interval with no eviction repeats the one before.")
    return text


class Page:
    def __init__(self, results: list[Result], sections: list[Section]) -> None:
        self.results = results
        self.workloads = distinct(run_of(result).workload for result in results)
        self.parts = dict.fromkeys(("curves", "causes", "load", "maps", "war", "counters"), "")
        self.runs: list[dict[str, Any]] = []  # for the stepper

        logs = logs_by_run(sections, results)
        self.detailed = choose_detailed(
            {run: count for run, count in fault_counts(results).items() if run in logs})
        if charts := thrashing_charts(results):
            self.parts["load"] += markup.always(markup.figures(charts))
        for index, workload in enumerate(self.workloads):
            own = [result for result in results if run_of(result).workload == workload]
            self.add_counts(index, own)
            if timelines := describe_timelines(own):
                self.parts["load"] += markup.panel(timelines, index)
            chosen = [run for run in self.detailed if run.workload == workload]
            for _, runs in groupby(chosen, key=lambda run: run.frames):
                self.add_details(index, {run: logs[run] for run in runs}, own)
            self.add_omissions(index, chosen, list(filter(can_have_log, own)))

    def add_counts(self, workload: int, results: list[Result]) -> None:
        sizes = sorted({run_of(result).frames for result in results})
        allowed = max(2, MAX_ROWS * len(sizes) // len(self.results))
        kept = set(evenly(sizes, allowed))
        shown = [result for result in results if run_of(result).frames in kept]
        remark = "" if len(kept) == len(sizes) else markup.thinned(
            f"{len(kept):,} of the {len(sizes):,} sizes are shown, evenly spaced. "
            "--csv and --json give them all.")

        if charts := draw_curves(fault_counts(shown), arrival_counts(shown)):
            curves = markup.figures(charts) + describe_curves(shown) + remark
            self.parts["curves"] += markup.panel(curves, workload)
        if causes := describe_causes(shown):
            self.parts["causes"] += markup.panel(causes + remark, workload)
        self.parts["counters"] += markup.panel(counters_table(shown) + remark, workload)

    def add_details(self, workload: int, logs: dict[Run, Section], results: list[Result]) -> None:
        """For the runs of one workload at one size."""
        frames = next(iter(logs)).frames
        allowed = min(MAX_STEPS_OF_A_RUN, MAX_STEPS // len(self.detailed),
                      max(100, MAX_QUEUE_SEARCH // max(1, frames)))
        histories = [History(section, allowed) for section in logs.values()]
        references = max(result.get("entries") or result.get("references") or 0
                         for result in results)
        axes = Axes(histories, references)

        maps = markup.figures(draw_maps(histories, axes)) + describe_map(axes, histories)
        result_of = {run_of(result): result for result in results}
        for run, history in zip(logs, histories):
            maps += describe_unmarked(history, result_of[run])
            if not history.is_complete:
                maps += markup.note(f"The log of {history.section.policy} ends before its run did.")
            steps, shown = pack_steps(history.steps, axes.name,
                                      MAX_STEP_BYTES // len(self.detailed))
            self.runs.append({
                "workload": workload, "frames": frames, "policy": history.section.policy,
                "view": history.section.view, "faults": history.fault_count, "shown": shown,
                "misses": history.miss_count, "readsAhead": bool(history.read_ahead),
                "instances": len(history.instances), "steps": steps,
                "lessons": history.lessons,
            })
        self.parts["maps"] += markup.panel(maps, workload, frames)
        # Each on a time axis of its own, which a rival with more faults would leave half empty.
        if war := "".join(describe_war(history, Axes([history], references))
                          for history in histories if history.wars):
            self.parts["war"] += markup.panel(war, workload, frames)

    def add_omissions(self, workload: int, chosen: list[Run], results: list[Result]) -> None:
        if not chosen:
            text = markup.note("There is no event log of this workload.")
        elif len(chosen) < len(results):
            text = markup.thinned(
                f"{len(chosen)} of the {len(results):,} runs have a map and steps. To see "
                "another, name it alone with --policy and --frames.")
        else:
            return
        self.parts["maps"] += markup.panel(text, workload)

    def html(self, command: list[str]) -> str:
        title, summary = heading(self.results)
        data = {"workloads": [printable(name) for name in self.workloads], "runs": self.runs,
                "opening": self.workloads.index(first_telling_workload(fault_counts(self.results)))}
        script = "".join((HERE / name).read_text("utf-8") for name in ("stepper.js", "page.js"))
        template = re.sub(r"(?m)^ +", "", (HERE / "page.html").read_text("utf-8"))
        return Template(template).substitute(
            self.parts, title=markup.escape(title), summary=markup.escape(summary),
            command=markup.command_line(command),
            data=markup.script_data(data), script=script,
            style=(HERE / "page.css").read_text("utf-8"))
