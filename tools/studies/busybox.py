"""Eight jobs for Debian's BusyBox, and their fault counts under each policy."""

import lzma
import sys
from pathlib import Path

from driver import home
from driver.jobs import inputs
from driver.results.layout import columns

from .command import frames_filled, one_pass

BUSYBOX = home.BUILD / "i386" / "busybox"
INPUT_BYTES = inputs.TEXT_BYTES

# Each job's arguments; the last one names its input.
JOBS = {
    "sort": ["sort", "text"],
    "gzip": ["gzip", "-c", "text"],
    "bzip2": ["bzip2", "-c", "text"],
    "xz -d": ["xz", "-d", "-c", "text.xz"],
    "sha256sum": ["sha256sum", "text"],
    "awk": ["awk", "{ seen[$2]++; sum += $1 } END { for (w in seen) n++; print n, sum }", "text"],
    "sed": ["sed", "-e", "s/[aeiou]\\([a-m]\\)/<\\1>/g", "text"],
    "grep": ["grep", "-E", "(ab|ba).*[x-z]$", "text"],
}


def write_inputs(folder: Path, size: int = INPUT_BYTES) -> None:
    text = inputs.text(size)
    (folder / "text").write_bytes(text)
    (folder / "text.xz").write_bytes(lzma.compress(text, check=lzma.CHECK_CRC32))


def operands(job: str, folder: Path) -> list[str]:
    """What follows the options of run, compare or record."""
    return ["--file", str(folder / JOBS[job][-1]), "--", str(BUSYBOX), *JOBS[job]]


def half_frames(job: str, folder: Path) -> int:
    """Half of the frames that the job fills when it has all it wants, and at least 8."""
    return max(8, frames_filled(operands(job, folder)) // 2)


def main() -> None:
    policies = sys.argv[1] if len(sys.argv) > 1 else "lru,lru-war,clock,fifo"
    with home.scratch() as folder:
        write_inputs(folder)
        by_job = {job: one_pass(policies, str(half_frames(job, folder)), *operands(job, folder))
                  for job in JOBS}
    rows = [["", *by_job], ["frames", *(str(results[0]["frames"]) for results in by_job.values())]]
    for same_policy in zip(*by_job.values(), strict=True):
        rows.append([same_policy[0]["policy"],
                     *(f"{result['counters']['faults']:,}" for result in same_policy)])
    print(columns(rows))
