"""Writes random references in a random layout, as a person, a tool or a spreadsheet would."""

import gzip
from typing import NamedTuple

HEADINGS = {
    "page": ["page", "Page", "page_id", "PageNo", "VPN"],
    "address": ["address", "Address", "addr", "vaddr", "virtual_address"],
    "kind": ["op", "kind", "R/W", "type", "Access"],
    "process": ["pid", "Process", "process_id", "PID"],
    "time": ["time", "timestamp", "step", "Cycle"],
    "size": ["size", "bytes", "Length"],
}


class Case(NamedTuple):
    data: bytes
    references: list  # of (process, page, is_write)
    options: list  # what the file cannot say: a page size


def draw_pages(dice, count, most):
    """Some pages are used again, and they do not come in order."""
    while True:
        pages = dice.choices(dice.sample(range(most), dice.randint(4, 9)), k=count)
        if 3 < len(set(pages)) < count and pages != sorted(pages):
            return pages


def spell_pages(dice, count):
    spell, most = dice.choice([
        (str, 10), (str, 10), (str, 100), (str, 3000), ("P{}".format, 12),
        ("ABCDEFGHJKMNPQTXYZ".__getitem__, dice.choice([9, 18])), ("abcdefghjk".__getitem__, 10),
    ])
    return [spell(page) for page in draw_pages(dice, count, most)]


def typed_string(dice):
    pages = spell_pages(dice, dice.randint(8, 45))
    marks = [("{}", "{}"), ("{}", "{}"), ("{}", "{}*"), ("{}", "{}(W)"), ("{}(R)", "{}(W)")]
    if pages[0].isdigit():
        marks += [("{}r", "{}w"), ("{}", "{}W"), ("R{}", "W{}"), ("{} R", "{} W")]
    mark = dice.choice(marks)
    references = [("", page, mark[1] != "{}" and dice.random() < 0.3) for page in pages]
    words = [mark[is_write].format(page) for _, page, is_write in references]
    joint = dice.choice([" ", ",", ", ", "; ", "\t", "-", " - ", "\u2013", " \u2014 ", "->", " -> ",
                         " \u2192 ", "\uff0c", "\u3001", " | ", "\n"])
    width = dice.choice([10, 12, 99, 99, 99])
    text = "\n".join(joint.join(words[i:i + width]) for i in range(0, len(words), width))
    if joint == ", " and width == 99 and dice.random() < 0.4:
        text = dice.choice([" and ", ", and "]).join(text.rsplit(", ", 1))
    ends = ["", "", "."] + [joint + "-1"] * (joint in (" ", ", ", "\n") and pages[0].isdigit())
    label = dice.choice(["", "", "", "Reference string: ", "Pages: ", "refs = ", "Exercise 3\n",
                         "**Reference string:** ", "The reference string is:\n", "# week 5\n"])
    return label + text + dice.choice(ends), references, []


def pairs(dice):
    form = dice.choice(["({},{})", "({}, {})", "(P{}, {})", "<{},{}>", "[{}, {}]"])
    references = [(dice.randint(1, 3), page, False) for page in spell_pages(dice, 15)]
    words = [form.format(process, page) for process, page, _ in references]
    return dice.choice([" ", ", ", "\n", ""]).join(words), references, []


def spell_addresses(dice, count):
    """Returns the pages, their addresses as text, and the options that give the page size."""
    spelling = dice.choice(["0x{:x}", "{:08x}", "0x{:016X}", "{:x}", "{}"])
    size, name = dice.choice([(4096, "4096"), (4096, "4K"), (256, "256"), (8192, "8KiB")]
                             + [(100, "100"), (1000, "1000")] * (spelling == "{}"))
    pages = [page + 1 for page in draw_pages(dice, count, dice.choice([60, 5000, 1 << 19]))]
    return pages, [spelling.format(page * size + dice.randrange(size)) for page in pages], name


def address_string(dice):
    pages, addresses, size = spell_addresses(dice, dice.randint(10, 40))
    options = ["--page-size", size]
    if size in ("4096", "4K") and not addresses[0].startswith("0x"):
        options += ["--base", "10" if "".join(addresses).isdigit() else "16"]  # or they are pages
    return dice.choice(["\n", ", ", " "]).join(addresses), [("", p, False) for p in pages], options


def table(dice):
    count, options = dice.randint(12, 60), []
    if dice.random() < 0.5:
        pages = spell_pages(dice, count)
        columns = {"page": pages}
    else:
        pages, addresses, size = spell_addresses(dice, count)
        columns, options = {"address": addresses}, ["--page-size", size]
    kinds = dice.choice([("R", "W"), ("r", "w"), ("read", "write"), ("L", "S"), ("LOAD", "STORE")])
    labels = dice.choice([["1", "2", "3"], ["0", "1"], ["4711", "4712"], ["P1", "P2"],
                          ["bash", "gcc"]])
    step = dice.choice([1, 10, 137])
    extras = {
        "kind": [kinds[dice.random() < 0.3] for _ in pages],
        "process": dice.sample((labels * count)[:count], count),
        "time": [str(row * step) for row in range(1, count + 1)],
        "size": dice.choices(dice.choice([["8"], ["4", "8"], ["512", "4096"]]), k=count),
    }
    columns |= {role: extras[role] for role in dice.sample(list(extras), dice.randint(1, 3))}
    roles = dice.sample(list(columns), len(columns))
    if "0" in labels and roles[:2] == ["process", "address"]:
        roles.reverse()  # 0 or 1 and then an address is Dinero's format, to the letter
    rows = [list(row) for row in zip(*map(columns.get, roles))]
    if dice.random() < 0.5:
        rows.insert(0, [dice.choice(HEADINGS[role]) for role in roles])
    references = zip(columns.get("process", [""] * count), pages,
                     [kind == kinds[1] for kind in columns.get("kind", [""] * count)])
    return draw_rows(dice, rows), list(references), options


def draw_rows(dice, rows):
    before, joint, after = dice.choice([
        ("", " ", ""), ("", "\t", ""), ("", ",", ""), ("", ", ", ""), ("", ";", ""),
        ("", ";", ";;"), ('"', '","', '"'), ("| ", " | ", " |"), ("  ", "    ", " "),
    ])
    return "\n".join(before + joint.join(row) + after for row in rows)


def save(dice, text):
    text = (text + dice.choice(["", "\n", "\n", "\n\n"])).replace(
        "\n", dice.choice(["\n", "\n", "\r\n", "\r"]))
    data = text.encode(dice.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return gzip.compress(data) if dice.random() < 0.1 else data


def random_case(dice):
    layout = dice.choice([typed_string] * 4 + [table] * 6 + [pairs, address_string])
    text, references, options = layout(dice)
    return Case(save(dice, text), references, options)
