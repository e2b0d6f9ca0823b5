"""Prints a study's table as Markdown. With DOCS=1 it also takes its place in the manual."""

import os
import re
import sys
from typing import Sequence

from driver import home
from driver.results.layout import markdown

PLACE = "<!-- table: {name} -->\n{text}<!-- end of table -->\n"


def put_in_manual(name: str, text: str) -> None:
    if not os.environ.get("DOCS"):
        return
    place = re.compile(PLACE.format(name=re.escape(name), text=".*?"), re.DOTALL)
    pages = [page for page in (home.ROOT / "docs").glob("*.md") if place.search(page.read_text())]
    if not pages:
        sys.exit(f"no page in docs/ has a place for the table {name}")
    for page in pages:
        page.write_text(place.sub(lambda _: PLACE.format(name=name, text=f"\n{text.rstrip()}\n\n"),
                                  page.read_text()))


def refuse_docs_unless(is_whole: bool, needs: str) -> None:
    """A part of a study must not take the place of the whole."""
    if os.environ.get("DOCS") and not is_whole:
        sys.exit(f"DOCS=1 needs the whole study: {needs}")


def publish(name: str, rows: Sequence[Sequence[str]], left: int = 1, caption: str = "") -> None:
    text = markdown(rows, left) + (f"\n\n{caption}\n" if caption else "\n")
    print(text, flush=True)
    put_in_manual(name, text)
