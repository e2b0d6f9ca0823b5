"""Pieces of HTML. Every name and sentence is escaped here, and nowhere else."""

import html
import json
import shlex
from typing import Any, Iterable
from urllib.parse import quote

from .gnuplot import Chart, printable


def escape(text: str) -> str:
    return html.escape(printable(text))


def command_line(words: list[str]) -> str:
    """A span for each word, so that a narrow screen breaks the line between words."""
    return " ".join(f"<span>{escape(shlex.quote(word))}</span>" for word in words)


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def thinned(text: str) -> str:
    return f'<p class="note thinned"><b>Thinned:</b> {escape(text)}</p>'


def figures(charts: Iterable[Chart]) -> str:
    """As an image, a chart can neither run a script nor disturb another."""
    return '<div class="charts">' + "".join(
        f'<figure><img alt="{escape(chart.name)}" '
        f'src="data:image/svg+xml,{escape(quote(chart.svg, safe=" /+=:,;()"))}">'
        '<figcaption>Save as <button data-save="svg">SVG</button> '
        '<button data-save="png">PNG</button></figcaption></figure>'
        for chart in charts) + "</div>"


def panel(content: str, workload: int, frames: int | None = None) -> str:
    """What the page shows only while this workload, and perhaps this size, is chosen."""
    size = "" if frames is None else f' data-frames="{frames}"'
    return f'<div data-workload="{workload}"{size}{" hidden" if workload else ""}>{content}</div>\n'


def always(content: str) -> str:
    """What the page shows whichever workload is chosen."""
    return f"<div>{content}</div>\n"


def folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{content}</details>"


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) + "\n" for row in rows)
    return (f'<div class="scrolls" tabindex="0"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div>")


def script_data(data: Any) -> str:
    """JSON that cannot end the script element that holds it."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
