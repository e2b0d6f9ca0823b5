"""make traces: fetches the public traces from the repositories that publish them.

A file is looked for by its name in all of a repository's history, and is known by the hash of its
unpacked contents. So it is still found after its owner moves, deletes or compresses it again.
"""

import argparse
import bz2
import gzip
import hashlib
import lzma
import os
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

from driver import home
from driver.failure import Failure
from driver.saving import files

LIST = Path(__file__).with_name("public-traces.txt")
UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress, b"BZ": bz2.decompress, b"\xfd7": lzma.decompress,
}
PACKERS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".bz2": bz2.compress}


class Trace(NamedTuple):
    path: str  # in the folder of traces
    repository: str
    name: str  # in the repository, up to its first full stop
    sha256: str


def read_list(path: Path) -> list[Trace]:
    return [Trace(*line.split()) for line in path.read_text().splitlines()
            if line.strip() and not line.startswith("#")]


def unpacked(data: bytes) -> bytes:
    try:
        return UNPACKERS.get(data[:2], bytes)(data)
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError):
        return b""


def is_right(trace: Trace, data: bytes) -> bool:
    return hashlib.sha256(unpacked(data)).hexdigest() == trace.sha256


def is_listed(path: Path) -> bool:
    """Whether the file holds the public trace whose name it has."""
    name = path.name.partition(".")[0]
    return any(is_right(trace, path.read_bytes()) for trace in read_list(LIST)
               if Path(trace.path).name.partition(".")[0] == name)


def git(folder: Path, *words: str) -> bytes:
    """A repository that is gone looks like a private one, so git must not ask for a password."""
    done = subprocess.run(["git", "-C", folder, *words], capture_output=True,
                          env=os.environ | {"GIT_TERMINAL_PROMPT": "0"})
    if done.returncode:
        raise Failure(" ".join(done.stderr.decode(errors="replace").split()))
    return done.stdout


def versions(clone: Path, name: str) -> Iterator[bytes]:
    """The contents of each file of this name, newest first. Only now are they downloaded."""
    log = git(clone, "log", "--all", "--format=", "--raw", "--no-abbrev", "--no-renames",
              "--diff-filter=AM", "--", f":(glob)**/{name}", f":(glob)**/{name}.*")
    for blob in dict.fromkeys(line.split()[3] for line in log.splitlines() if line):
        yield git(clone, "cat-file", "blob", blob.decode())


def fetch(trace: Trace, clone: Path, folder: Path) -> None:
    data = next((data for data in versions(clone, trace.name) if is_right(trace, data)), None)
    if data is None:
        raise Failure(f"no file named {trace.name} has the right hash")

    path = folder / trace.path
    if path.suffix in PACKERS and data[:2] not in UNPACKERS:
        data = PACKERS[path.suffix](data)
    path.parent.mkdir(parents=True, exist_ok=True)
    files.save(path, data if path.suffix in PACKERS else unpacked(data))


def fetch_all(address: str, traces: list[Trace], folder: Path) -> Iterator[str]:
    """Yields what went wrong. One trace that is gone does not stop the others."""
    print(f"fetching from {address}", flush=True)
    with home.scratch() as clone:
        try:
            git(clone, "clone", "--quiet", "--bare", "--filter=blob:none", "--", address, ".")
        except Failure as problem:
            yield from (f"{trace.path}: {problem}" for trace in traces)
            return
        for trace in traces:
            try:
                fetch(trace, clone, folder)
            except Failure as problem:
                yield f"{trace.path}: {address}: {problem}"


def update(traces: list[Trace], site: str, folder: Path) -> Iterator[str]:
    missing: dict[str, list[Trace]] = {}
    for trace in traces:
        path = folder / trace.path
        if not path.exists():
            missing.setdefault(trace.repository, []).append(trace)
        elif not is_right(trace, path.read_bytes()):
            yield f"{path} has the wrong hash; remove it to fetch it again"
    for repository, wanted in missing.items():
        yield from fetch_all(f"{site}/{repository}", wanted, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--site", required=True, help="what comes before OWNER/REPOSITORY")
    parser.add_argument("--list", type=Path, default=LIST)
    options = parser.parse_args()
    try:
        traces = read_list(options.list)
        problems = list(update(traces, options.site, options.folder))
    except OSError as problem:
        sys.exit(str(problem))
    print(f"{len(traces) - len(problems)} of {len(traces)} traces are in {options.folder}, "
          "with the right hashes")
    if problems:
        sys.exit("\n".join(problems))
