"""make scoreboard: policies against LRU on twelve public traces, in the sampled view."""

import argparse

from driver.failure import Failure
from driver.results.layout import markdown

from . import scoring


def scoreboard(points: list[scoring.Point]) -> str:
    ranking = scoring.ranked(point for point in points if point.policy != "lru")
    if not ranking:
        raise Failure("name a policy besides lru, which the others are measured against")
    rows = [["policy", "mean", "worst", "worst at"]]
    for policy, own in ranking.items():
        worst = scoring.worst(own)
        changes = map(scoring.percent, (scoring.mean(own), worst.change))
        rows.append([policy, *changes, f"{worst.trace}, {worst.frames} frames"])
    count = len(points) // (len(ranking) + 1)
    return "\n\n".join([f"Change in faults against lru, sampled view, over {count} points",
                        markdown(rows), scoring.table_by_trace(points, list(ranking))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", help="the folder of public traces")
    parser.add_argument("--policy", default="learned,adaptive,lru-war,lirs,arc,opt")
    parser.add_argument("--fine", action="store_true", help="every size from 5%% to 99%%")
    options = parser.parse_args()
    sizes = "5%:99%:1%" if options.fine else scoring.SIZES
    traces = scoring.find_traces(options.traces, scoring.SCOREBOARD_TRACES)
    print(scoreboard(scoring.score(traces, options.policy, "sampled", sizes)))
