"""make busybox-ranking: scores every policy on BusyBox's eight jobs."""

from driver import home

from . import busybox, scoring


def main() -> int:
    with home.scratch() as folder:
        busybox.write_inputs(folder)
        points = [point for job in busybox.JOBS
                  for point in scoring.score_programs(busybox.operands(job, folder), "all", job)]
    print("BusyBox: change in faults against lru", scoring.table_of_ranks({"rank": points}),
          scoring.table_by_policy(points), sep="\n\n")
    return 0
