"""make unseen: the best policies on five programs that none of them was tuned on."""

import json
import shlex
from pathlib import Path

from driver import debian, home
from driver.jobs import inputs

from . import scoring
from .tables import publish

POLICIES = "opt,learned,learned:bonus=0,adaptive,lru-war"

# By package. Do not tune a policy on these, or they will no longer say anything about it.
COMMANDS = {
    "sqlite3": "sqlite3 :memory: '.read index.sql'",
    "jq": "jq -c 'group_by(.words[0]) | map({word: .[0].words[0], lines: length})' lines.json",
    "lua5.4": "lua5.4 pairs.lua",
    "nasm": "nasm -f elf32 -o /tmp/calls.o calls.asm",
    "zstd": "zstd -9 --single-thread --no-asyncio -c text",
}

INDEX_SQL = """\
create table lines(line text);
.import text lines
create index by_words on lines(substr(line, instr(line, ' ')));
select substr(line, instr(line, ' '), 4) as start, count(*) from lines group by start order by 2;
"""

PAIRS_LUA = """\
local counts, pairs_seen, last = {}, {}, ""
for word in io.open("text"):read("a"):gmatch("%a+") do
    local pair = last .. " " .. word
    if not counts[pair] then pairs_seen[#pairs_seen + 1] = pair end
    counts[pair], last = (counts[pair] or 0) + 1, word
end
table.sort(pairs_seen)
for _, pair in ipairs(pairs_seen) do print(pair, counts[pair]) end
"""

ROUTINES = 4000


def assembly(lines: list[list[str]]) -> str:
    """A routine for each line of text, which calls another and holds the line's words."""
    return "".join(f"routine{index}: mov eax, .words\ncall routine{int(number) % len(lines)}\n"
                   f"ret\n.words: db '{' '.join(words)}', 0\n"
                   for index, (number, *words) in enumerate(lines))


def write_inputs(folder: Path) -> list[Path]:
    text = inputs.text().decode()
    lines = [line.split() for line in text.splitlines()]
    files = {"text": text, "index.sql": INDEX_SQL, "pairs.lua": PAIRS_LUA,
             "lines.json": json.dumps([{"id": int(number), "words": words}
                                       for number, *words in lines]),
             "calls.asm": assembly(lines[:ROUTINES])}
    for name, contents in files.items():
        (folder / name).write_text(contents)
    return [folder / name for name in files]


def measure() -> list[scoring.Point]:
    with home.scratch() as folder:
        root = debian.kept_root("jobs/unseen", list(COMMANDS))
        options = ["--root", str(root), *(f"--file={path}" for path in write_inputs(folder))]
        return [point for package, command in COMMANDS.items() for point in scoring.score_programs(
            [*options, "--", *shlex.split(command)], POLICIES, package)]


def rows(points: list[scoring.Point]) -> list[list[str]]:
    table = [["policy", *(f"`{name}`" for name in COMMANDS), "mean", "worst point"]]
    for policy, own in scoring.ranked(point for point in points if point.policy != "lru").items():
        means = [scoring.mean(point for point in own if point.trace == name) for name in COMMANDS]
        changes = [*means, scoring.mean(own), scoring.worst(own).change]
        table.append([f"`{policy}`", *map(scoring.percent, changes)])
    return table


def main() -> None:
    publish("unseen programs", rows(measure()))
