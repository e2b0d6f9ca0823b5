"""Shows how many of each policy's faults it could have avoided, and LRU-WAR's states."""

from .. import causes
from ..causes import Causes
from ..result import Result
from . import gnuplot, markup
from .gnuplot import Chart, Plot, shortened
from .results import bare_name, distinct, evenly

MAX_POLICIES, MAX_BARS, MAX_OPEN_ROWS = 4, 12, 12
PARTS = {"first touches": gnuplot.GREY, "opt has them too": gnuplot.SKY,
         "avoidable": gnuplot.VERMILLION}
STATES = {"LRU tendency": gnuplot.BLUE, "sequential tendency": gnuplot.ORANGE,
          "sequential operation": gnuplot.GREEN}


def draw_stacks(title: str, counted: str, colours: dict[str, str],
                shares: dict[int, list[float]]) -> Chart:
    """A bar for each size, cut into percentages."""
    sizes = evenly(sorted(shares), MAX_BARS)
    plot = Plot(title=title)
    plot.add("set style data histograms", "set style histogram rowstacked", "set boxwidth 0.8",
             "set style fill solid border rgb 'white'", "set yrange [0:100]",
             f"set xrange [-0.6:{len(sizes) - 0.4}]", "set xlabel 'memory (frames)'",
             f"set ylabel '{counted} (%)'", "set xtics font ',12'" * (len(sizes) > 8))
    table = plot.table([size, *shares[size]] for size in sizes)
    plot.add("plot " + ", ".join(
        f"{table} using {column}:xtic(1) linecolor rgb '{colour}' title '{name}'"
        for column, (name, colour) in enumerate(colours.items(), 2)))
    return plot.draw(title)


def charts_of(policy: str, own: list[Causes]) -> list[Chart]:
    name = shortened(policy, 24)
    parts = {each.frames: [100 * (part or 0) / each.faults
                           for part in (each.first_touches, each.opt_too, each.avoidable)]
             for each in own if each.faults and each.opt_too is not None}
    states = {each.frames: each.states for each in own if each.states}
    return [draw_stacks(f"{name}: {subject}", counted, colours, shares)
            for subject, counted, colours, shares in (
                ("its faults by cause", "faults", PARTS, parts),
                ("its evictions by state", "evictions", STATES, states)) if shares]


def describe_causes(results: list[Result]) -> str:
    """For one workload. The table has every row, and the main policies have charts."""
    left_out = markup.note(causes.UNKNOWN) if any(map(causes.reads_ahead, results)) else ""
    results = [result for result in results if not causes.reads_ahead(result)]
    found = causes.causes_of(results)
    if not found:
        return left_out
    policies = sorted(distinct(each.policy for each in found),
                      key=lambda policy: bare_name(policy) not in ("lru", "lru-war"))
    charts = [chart for policy in policies[:MAX_POLICIES]
              for chart in charts_of(policy, [each for each in found if each.policy == policy])]
    headings, *rows = (row[1:] for row in causes.for_people(results))
    text = markup.figures(charts) if len(distinct(each.frames for each in found)) > 1 else ""
    table = markup.table(headings, rows)
    text += table if len(rows) <= MAX_OPEN_ROWS else markup.folded("All the figures", table)
    if any(each.states for each in found):
        text += markup.note("The last three columns are the shares of LRU-WAR's evictions in each "
                            "of its states. It differs from LRU only in sequential operation.")
    if all(each.opt_too is None for each in found):
        text += markup.note("Only a comparison with opt tells which faults could be avoided.")
    return text + left_out
