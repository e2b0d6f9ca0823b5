"""make busybox-ranking: records BusyBox's eight jobs, and scores every policy on the traces."""

from driver import home

from . import busybox, scoring
from .ranking import recorded


def main() -> int:
    with home.scratch() as folder:
        busybox.write_inputs(folder)
        traces = {job: recorded(job.split()[0], ".gz", busybox.operands(job, folder))
                  for job in busybox.JOBS}
    points = scoring.score(traces, "all", "sampled")
    print("BusyBox: change in faults against lru", scoring.table_of_ranks({"rank": points}),
          scoring.table_by_policy(points), sep="\n\n")
    return 0
