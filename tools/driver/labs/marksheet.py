"""A grade for people, and as Gradescope's results.json."""

import textwrap
from typing import Any

from ..results import result
from .marks import Grade, Mark


class Printer:
    """Prints each mark as it comes. A reason that was just given is not given again."""

    def __init__(self, lab_name: str) -> None:
        self.lab_name = lab_name
        self.last_output = ""

    def __call__(self, mark: Mark) -> None:
        if mark.place == 1:
            print(f"Step {mark.step}: {mark.step_title}")
        print(f"  {'ok' if mark.verdict.passed else 'FAIL':4} {mark.score:3}/{mark.points:<3}",
              mark.title, flush=True)
        if mark.verdict.output:
            is_new = mark.verdict.output != self.last_output
            print(textwrap.indent(printable(mark.verdict.output) if is_new else "(the same)",
                                  " " * 8), flush=True)
        self.last_output = mark.verdict.output

    def finish(self, grade: Grade) -> None:
        for note in grade.notes:
            print(f"Note: {printable(note)}")
        print(f"{self.lab_name}: {grade.score} of {grade.points} points")


def printable(text: str) -> str:
    """A broken kernel can print anything."""
    return "\n".join(map(result.printable, text.split("\n")))


def leaderboard(marks: list[Mark]) -> list[dict[str, Any]]:
    """A policy that breaks the rules may have any count of faults, so it is not ranked."""
    if not all(mark.verdict.passed or mark.verdict.ranking is not None for mark in marks):
        return []
    return [{"name": "Faults against LRU (%)", "value": mark.verdict.ranking, "order": "asc"}
            for mark in marks if mark.verdict.ranking is not None]


def for_gradescope(grade: Grade) -> dict[str, Any]:
    tests = [{"name": mark.title, "number": f"{mark.step}.{mark.place}", "score": mark.score,
              "max_score": mark.points, "output": printable(mark.verdict.output)}
             for mark in grade.marks]
    ranked = leaderboard(grade.marks)
    return {"score": grade.score, "max_score": grade.points, "source": grade.source,
            "output": printable("\n".join(grade.notes)), "tests": tests,
            **({"leaderboard": ranked} if ranked else {})}
