"""Runs the simulator for the tests, under the sanitizers unless speed matters."""

import csv
import json
import subprocess

from driver.results.report import page_of
from paths import BUILD, SIMULATOR

CHECKED = BUILD / "checked" / "faultline-sim"
TEXTBOOK = "7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1\n"


def sim(*arguments, trace="", program=CHECKED):
    """`trace` is the standard input, as text or bytes."""
    data = trace.encode() if isinstance(trace, str) else trace
    done = subprocess.run([program, *map(str, arguments)], input=data, capture_output=True,
                          timeout=120)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode(errors="replace")
    return done


def results(trace, *options, program=CHECKED):
    done = sim("run", "-", *options, trace=trace, program=program)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def refusal(done):
    """The message of a command that failed as bad input must."""
    assert done.returncode == 2, done.stderr
    assert done.stdout == ""
    *before, message = done.stderr.splitlines()
    assert message.startswith("faultline: ") and all(line.startswith("trace: ") for line in before)
    return message


def read(trace, *options):
    """The references as the reader took them, such as 7, A* or P1/7; and what it said."""
    done = sim("convert", "-", *options, trace=trace)
    assert done.returncode == 0, done.stderr
    rows = csv.reader([line for line in done.stdout.splitlines() if line[0] != "#"][1:])
    return ["/".join(cell.removeprefix("0x") for cell in row[:-1] or row) + "*" * (row[-1] == "W")
            for row in rows], done.stderr


def refuse(trace, *options):
    return refusal(sim("run", "-", *options, trace=trace))


def hot_loop(pages, passes, hot=3):
    """A loop that writes each of its pages, and reads a few hot ones in between."""
    return [(page, page >= 1000) for _ in range(passes) for step in range(pages)
            for page in (1000 + step, *range(hot))]


def as_text(references):
    return "page,op\n" + "".join(f"{page},{'RW'[is_write]}\n" for page, is_write in references)


def write_report(path, *arguments):
    path.write_text(page_of(*arguments), "utf-8")


def make_report(folder, references, *options, name="loop"):
    """A report of simulated runs. Returns its path, and each run's section of the event log."""
    log, page = folder / "events", folder / "report.html"
    rows = results(as_text(references), *options, "--events", log, program=SIMULATOR)
    write_report(page, ["faultline", "sim", name], [row | {"workload": name} for row in rows],
                 [log])
    sections = log.read_text().split("faultline-events")[1:]
    return page, {(row["policy"], row["frames"]): text for row, text in zip(rows, sections)}
