"""make bench-sim: runs tools/sim/cli/bench.c, and sums up what it prints in the manual's tables."""

import re
import subprocess
import sys

from driver import home

from ..scoring import find_traces
from ..tables import publish
from .timing import host

PUBLIC_TRACES = ("desktop/netscape", "desktop/acroread")
SPEED = re.compile(r"^(\S+) +(exact|sampled) +(\d+) +(\d+) +\d+ +([\d.]+)$", re.MULTILINE)
PATTERNS = re.compile(r"^policy((?: +\w+){4})\n((?:\S+(?: +[\d.]+){8}\n)+)", re.MULTILINE)
TRACE = re.compile(r"^(.*): (\d+) references to (\d+) pages, ready in ([\d.]+) s$", re.MULTILINE)
SWEEP = re.compile(r"of (\d+) runs: ([\d.]+) s on 1 thread, ([\d.]+) s on (\d+).*\n.*: (\d+) MiB")


def described(trace: tuple[str, ...]) -> str:
    name, references, pages, _ = trace
    return f"The trace is `{name}`: {int(references):,} references to {int(pages):,} pages."


def publish_growth(text: str) -> None:
    (names, lines), = PATTERNS.findall(text)
    ratios = [[float(word) for word in line.split()[1:]] for line in lines.splitlines()]
    by_pattern = [[ratio for row in ratios for ratio in row[at:at + 2]] for at in range(0, 8, 2)]
    publish("growth of the simulator",
            [["pattern", "least", "most"],
             *([name, f"{min(each):.1f}", f"{max(each):.1f}"]
               for name, each in zip(names.split(), by_pattern, strict=True))])


def main() -> None:
    traces = find_traces(sys.argv[1], PUBLIC_TRACES).values() if any(sys.argv[1:]) else []
    done = subprocess.run([home.BUILD / "faultline-sim-bench", *traces], text=True,
                          stdout=subprocess.PIPE)
    print(done.stdout)
    if done.returncode:
        sys.exit(done.returncode)
    short, long = TRACE.findall(done.stdout)
    publish("speed of the simulator",
            [["policy", "view", "frames", "million references a second", "time over the floor"],
             *SPEED.findall(done.stdout)], 2, f"{described(short)} CPU time; {host()}.")
    publish_growth(done.stdout)
    (runs, alone, together, threads, mib), = SWEEP.findall(done.stdout)
    publish("a sweep of the simulator",
            [["step", "cost"], ["decompressing and parsing, CPU time", f"{long[3]} s"],
             [f"{runs} runs on one thread, wall time", f"{alone} s"],
             [f"{runs} runs on {threads} threads, wall time", f"{together} s"],
             ["peak memory", f"{int(mib):,} MiB"]], 1, described(long))
