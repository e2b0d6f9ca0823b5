"""Each process's faults, in a run of several."""

from .result import Process, Result, printable

MAX_COLUMNS = 8  # of processes; CSV and JSON have them all


def faults_by_pid(result: Result) -> dict[int, int]:
    return {process["pid"]: process["counters"]["faults"]
            for process in result.get("processes", [])}


def process_heading(process: Process) -> str:
    """A trace's processes are often plain numbers, which would look like counts."""
    name = printable(process["name"])
    return f"process {name}" if name.isdigit() else name


def process_columns(results: list[Result]) -> list[list[str]]:
    """
    A heading, and then each result's faults by process. The rows are empty for one process.
    They are for copies too, whose number differs from row to row.
    """
    name_of = {process["pid"]: process_heading(process) for result in results
               for process in result.get("processes", [])}
    pids = sorted(name_of) if len(name_of) > 1 and "copies" not in results[0] else []
    groups = [[pid] for pid in pids]
    if len(groups) > MAX_COLUMNS:
        groups[MAX_COLUMNS - 1:] = [pids[MAX_COLUMNS - 1:]]

    def cells(faults: dict[int, int]) -> list[str]:
        counts = [[faults[pid] for pid in group if pid in faults] for group in groups]
        return [f"{sum(group):,}" if group else "" for group in counts]

    heading = [name_of[group[0]] if len(group) == 1 else f"{len(group)} others" for group in groups]
    return [heading, *(cells(faults_by_pid(result)) for result in results)]
