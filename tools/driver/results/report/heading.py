"""Says at the top of the page what was run."""

import shlex

from ..result import Result
from .gnuplot import shortened
from .results import distinct, run_of

MOST_LISTED = 8


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def listed_or_counted(names: list[str], plural: str) -> str:
    return listed(names) if len(names) <= MOST_LISTED else f"{len(names)} {plural}"


def heading(results: list[Result]) -> tuple[str, str]:
    """The title, which is the program and its arguments or the trace, and a line to go under it."""
    names = distinct(result["workload"] for result in results)
    title = listed_or_counted(names, "workloads")
    if len(names) == 1 and (arguments := results[0].get("arguments")):
        title += " " + shortened(shlex.join(arguments), 80)

    runs = [run_of(result) for result in results]
    sizes = sorted({run.frames for run in runs})
    frames = (listed([f"{size:,}" for size in sizes]) if len(sizes) <= 2 else
              f"{sizes[0]:,} to {sizes[-1]:,}")
    online = next((result for result in results if result["policy"] != "opt"), results[0])
    where = f"Simulated in the {online['view']} view" if "view" in online else "Run in the kernel"
    policies = listed_or_counted(distinct(run.policy for run in runs), "policies")
    return title, f"{where} under {policies}, in {frames} frame{'s' * (sizes != [1])}."
