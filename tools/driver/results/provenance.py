"""What is needed to repeat a result: the versions of the tools, and digests of the inputs."""

import hashlib
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import VERSION, Options, home
from ..guest.streams import Source
from ..guest.workload import Workload

PACKAGES = "var/lib/faultline/packages"  # in a root that fetch made

inputs: dict[str, Any] = {}  # a digest, or one that is still growing, by the input's name
packages: dict[str, dict[str, str]] = {}  # for each workload, the version of each of its packages
uses_kernel = False


def file_digest(path: str | Path) -> str:
    whole = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            whole.update(block)
    return whole.hexdigest()


def first_line(*command: str | Path) -> str | None:
    with suppress(OSError):
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        return None if done.returncode else done.stdout.partition("\n")[0]
    return None


def commit() -> str | None:
    """With -dirty after it, if a file has been changed since. An installed copy has a note."""
    if (home.ROOT / ".git").exists():
        return first_line("git", "--no-optional-locks", "-C", home.ROOT, "describe", "--always",
                          "--dirty", "--abbrev=40", "--exclude=*")
    return home.COMMIT.read_text().strip() or None if home.COMMIT.exists() else None


def packages_in(root: Path) -> dict[str, str]:
    """Each line is a name, a version and an architecture, with _ between them."""
    lines = (root / PACKAGES).read_text(errors="replace").split()
    return {name: rest.rpartition("_")[0].replace("%3a", ":")
            for name, _, rest in (line.partition("_") for line in lines)}


def note_programs(options: Options, programs: list[Workload], source: Source) -> Source:
    """Returns the same standard input, of which the part that is read gets a digest."""
    global uses_kernel
    if not options.json:
        return source
    uses_kernel = True
    for program in programs:
        prefix = f"{program.name}:" if len(programs) > 1 else ""
        inputs.update({prefix + guest: file_digest(host) for guest, host in program.added.items()})
        if program.root:
            inputs[prefix + "root"] = file_digest(program.root)
        if program.root_folder and (program.root_folder / PACKAGES).is_file():
            packages[program.name] = packages_in(program.root_folder)

    def piece(number: int, deadline: float) -> bytes:
        data = source(number, deadline)
        inputs.setdefault("stdin", hashlib.sha256()).update(data)
        return data
    return piece


def gathered() -> dict[str, Any]:
    from ..guest.machine import QEMU

    built = [home.SIMULATOR, *([home.KERNEL, home.INITRD] if uses_kernel else [])]
    return {"faultline": VERSION, "commit": commit(),
            "qemu": first_line(QEMU, "-version") if uses_kernel else None,
            "built": {path.name: file_digest(path) for path in built}, "packages": packages,
            "inputs": {name: digest if isinstance(digest, str) else digest.hexdigest()
                       for name, digest in inputs.items()}}
