"""Every message that the troubleshooting page quotes is still one that the product prints."""

import re

from paths import ROOT

FOLDERS = ["base", "kernel", "labs/kit", "mk", "mm", "tools", "user"]

# Where one string literal ends and the next goes on, in C or Python.
JOINT = re.compile(r'"\s*\n\s*f?"')


def quoted_messages():
    page = (ROOT / "docs/troubleshooting.md").read_text()
    cells = re.findall(r"^\| (`.*?`) \|", page, re.MULTILINE)
    assert len(cells) == len(re.findall(r"^\| (?!Message)", page, re.MULTILINE)) > 0
    return [message for cell in cells for message in re.findall("`(.*?)`", cell)]


def strings_in_the_source():
    files = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
             if path.is_file() and path.suffix in ("", ".c", ".h", ".py", ".mk")]
    lines = (line for path in files for line in JOINT.sub("", path.read_text()).splitlines())
    return "\n".join(line[line.index('"'):] for line in lines if '"' in line)


def test_each_quoted_message_is_in_the_source():
    source = strings_in_the_source()
    assert [message for message in quoted_messages()
            if not re.search(".+".join(map(re.escape, message.split("…"))), source)] == []
