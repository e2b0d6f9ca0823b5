"""
Prints a study's table as Markdown. With DOCS=1 it also takes its place in the manual.

The manual shows whole studies. So a study only hands in its tables here, and `run` writes them
afterwards, if the study came to its end and was given no setting at all.
"""

import os
import re
from pathlib import Path
from types import ModuleType
from typing import Sequence

from driver import cache, home
from driver.failure import Failure
from driver.results.layout import markdown
from driver.saving import files, uninterrupted

from . import public_traces, scoring

PLACE = "<!-- table: {name} -->\n{text}<!-- end of table -->\n"
USUAL_VARIABLES = {"CLOCK": "wall", "OPTIMISE": "-O2"}  # make's other settings come as arguments

handed_in: dict[str, str] = {}  # each table, by its name
pictures: dict[str, str] = {}  # by the name of its file in docs/


def is_for_manual() -> bool:
    return os.environ.get("DOCS", "") not in ("", "0", "no")


def place_of(name: str) -> tuple[Path, re.Pattern[str]]:
    place = re.compile(PLACE.format(name=re.escape(name), text=".*?"), re.DOTALL)
    for page in (home.ROOT / "docs").glob("*.md"):
        if place.search(page.read_text("utf-8")):
            return page, place
    raise Failure(f"no page in docs/ has a place for the table {name}")


def put_in_manual(name: str, text: str) -> None:
    if is_for_manual():
        place_of(name)  # so that a long study stops early if there is none
        handed_in[name] = PLACE.format(name=name, text=f"\n{text.rstrip()}\n\n")


def write_manual() -> None:
    """Another study may be writing its own tables into the same page."""
    with cache.holding(home.BUILD / "manual.lock"), uninterrupted():
        texts = {home.ROOT / "docs" / name: text for name, text in pictures.items()}
        for name, table in handed_in.items():
            page, place = place_of(name)
            texts[page] = place.sub(lambda _: table, texts.get(page) or page.read_text("utf-8"))
        for path, text in texts.items():
            files.save(path, text)


def check_traces(folder: str, names: Sequence[str]) -> None:
    for path in scoring.find_traces(folder, names).values():
        if not public_traces.is_listed(path):
            raise Failure(f"{path} is not the public trace of that name; make traces fetches it")


def check_whole(study: ModuleType, words: list[str]) -> None:
    """A study that reads public traces names them in PUBLIC_TRACES. Their folder comes first."""
    names = getattr(study, "PUBLIC_TRACES", ())
    settings = re.sub(r"--jobs[ =]\d+", "", " ".join(words[1:] if names else words)).split()
    settings += [f"{name}={os.environ[name]}" for name, usual in USUAL_VARIABLES.items()
                 if os.environ.get(name, "") not in ("", usual)]
    try:
        if settings:
            raise Failure(f"give no other setting, but this has {' '.join(settings)}")
        if names:
            check_traces("".join(words[:1]), names)
    except Failure as failure:
        raise Failure(f"DOCS=1 needs the whole study: {failure}") from None


def run(study: ModuleType, words: list[str]) -> int | None:
    """Returns the study's exit status."""
    is_checked = is_for_manual() and any(hasattr(study, name)
                                         for name in ("publish", "put_in_manual"))
    if is_checked:
        check_whole(study, words)  # before the work, and not an hour later
    status: int | None = study.main()
    if handed_in or pictures:
        if not is_checked:
            check_whole(study, words)
        write_manual()
    return status


def publish(name: str, rows: Sequence[Sequence[str]], left: int = 1, caption: str = "") -> None:
    text = markdown(rows, left) + (f"\n\n{caption}\n" if caption else "\n")
    print(text, flush=True)
    put_in_manual(name, text)
