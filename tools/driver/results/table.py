"""Results laid out for people."""

from itertools import groupby
from typing import Any, Callable, Sequence

from .layout import columns, widths_of
from .result import Process, Result, counts, label, policy_label, printable
from .summary import changes, summarise

MAX_COLUMNS = 8  # of processes; CSV and JSON have them all

# Keys that only some results have. Each is a column of the CSV, after the columns that are always
# there, and a column of the table under this heading. Add new ones at the end.
OPTIONAL: dict[str, tuple[str, Callable[[Any], str]]] = {
    "fault_rate": ("fault rate", lambda rate: f"{rate:.4g}"),
    "access_time_ns": ("access time", lambda time: f"{time:,.2f}".rstrip("0").rstrip(".") + " ns"),
    "mean_resident": ("mean resident", "{:,.2f}".format),
    "peak_resident": ("peak resident", "{:,}".format),
    "copies": ("copies", str),
    "elapsed_us": ("elapsed us", "{:,}".format),
    "busy_us": ("busy us", "{:,}".format),
    "entries": ("entries", "{:,}".format),
    "engine": ("engine", str),
}
IN_HEADING = ("entries", "engine")


def optional_keys(results: list[Result]) -> list[str]:
    return [key for key in OPTIONAL if any(key in result for result in results)]


def heading(results: list[Result], has_sizes: bool) -> str:
    first = results[0]
    facts = [] if has_sizes else [f"{first['frames']} frames"]
    if "references" in first:
        facts.insert(0, f"{first['references']:,} references to {first['pages']:,} pages")
    if "entries" in first:
        facts.insert(1, f"recorded as {first['entries']:,} entries")
    if "view" in first:
        facts.append(f"{first['view']} view")
    if "engine" in first:
        facts.append(f"{first['engine']} engine")
    if shares := next((result["shares"] for result in results if "shares" in result), None):
        facts.append(f"fixed shares {','.join(map(str, shares))}")
    return label(first) + (": " if facts else "") + ", ".join(facts)


def summary(results: list[Result]) -> list[str]:
    rows = [[*filter(None, (line.policy, line.read_ahead)),
             *(f"{value:+.2f}%" for value in (line.best, line.mean, line.worst))]
            for line in summarise(results)]
    names = ["vs lru", *["read-ahead"] * ("read_ahead" in results[0])]
    return ["", columns([[*names, "best", "mean", "worst"], *rows], len(names))] if rows else []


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


def disk_figures(result: Result) -> dict[str, int]:
    """By their headings. There are none without the disk's counters."""
    count = counts(result)
    if "disk_requests" not in count:
        return {}
    figures = {"ahead": count["pages_ahead"],
               "used": count["pages_ahead_used"]} if "read_ahead" in result else {}
    figures |= {"cleaned": count["pages_cleaned"]} if count["pages_cleaned"] else {}
    figures["requests"] = count["disk_requests"]
    if "elapsed_us" in result:
        figures["waiting us"] = result["elapsed_us"] - result["busy_us"]
    return figures


def disk_columns(results: list[Result]) -> list[list[str]]:
    """A heading, and then each result's figures."""
    figures = [disk_figures(result) for result in results]
    heading = [name for name in ("ahead", "used", "cleaned", "requests", "waiting us")
               if any(name in own for own in figures)]
    return [heading, *([f"{own.get(name, 0):,}" if own else "" for name in heading]
                       for own in figures)]


def table_rows(results: list[Result], has_sizes: bool) -> list[list[str]]:
    """The headings, and then a row for each result."""
    by_process, disk = process_columns(results), disk_columns(results)
    left_out = [*IN_HEADING, *["busy_us"] * ("waiting us" in disk[0])]
    keys = [key for key in optional_keys(results) if key not in left_out
            and any(result.get(key) is not None for result in results)]
    rows = [["policy", "read-ahead", "frames", "faults", "vs lru", "writebacks"]]
    optional = [[OPTIONAL[key][0] for key in keys]]
    for result, change in zip(results, changes(results)):
        counters = result["counters"]
        rows.append([policy_label(result), result.get("read_ahead", ""), str(result["frames"]),
                     f"{counters['faults']:,}", "" if change is None else f"{change:+.1f}%",
                     f"{counters['writebacks']:,}"])
        optional.append([OPTIONAL[key][1](result.get(key)) if key in result else ""
                         for key in keys])
    kept = [i for i, name in enumerate(rows[0])
            if (has_sizes if name == "frames" else any(row[i] for row in rows[1:]))]
    return [[row[i] for i in kept] + processes + transfers + more
            for row, processes, transfers, more in zip(rows, by_process, disk, optional)]


class GrowingTable:
    """Prints rows as they come. LRU's result for a size comes before the others, or with them."""

    def __init__(self, has_sizes: bool, spare_width: int = 0, policy_width: int = 0,
                 modules: Sequence[str] = ()) -> None:
        self.has_sizes, self.spare_width = has_sizes, spare_width
        # Of the columns that hold names, which come first.
        self.name_widths = [policy_width, *([max(map(len, modules))] if modules else [])]
        self.results: list[Result] = []  # of the workload being printed
        self.headings: list[str] = []
        self.widths: list[int] = []

    def add(self, batch: list[Result]) -> None:
        for name, group in groupby(batch, label):
            if self.results and name != label(self.results[0]):
                self.finish()
                print()
            self.add_rows(list(group))

    def add_rows(self, results: list[Result]) -> None:
        if not self.results:
            print(heading(results, self.has_sizes))
        self.results += results
        headings, *rows = table_rows(self.results, self.has_sizes)
        rows = rows[-len(results):]
        if headings == self.headings:
            self.widths = [max(pair) for pair in zip(self.widths, widths_of(rows))]
        else:
            self.headings, rows = headings, [headings, *rows]
            widths = widths_of(rows)
            self.widths = [*(max(pair) for pair in zip(widths, self.name_widths)),
                           *(width + self.spare_width for width in widths[len(self.name_widths):])]
        print(columns(rows, len(self.name_widths), self.widths))

    def finish(self) -> None:
        for line in summary(self.results) if self.has_sizes and self.results else []:
            print(line)
        self.results, self.headings = [], []
