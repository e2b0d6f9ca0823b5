"""Sees early that a program lacks what it needs, since only the host can say how to fetch that."""

import os
import struct
from pathlib import Path
from typing import Callable

from ..failure import Failure

ELF_MAGIC = b"\x7fELF"
ELFCLASS64 = 2
EM_386 = 3
PT_INTERP = 3
HEADER = struct.Struct("<18xH8xI10xHH6x")  # e_machine, e_phoff, e_phentsize, e_phnum
SEGMENT = struct.Struct("<II8xI")  # p_type, p_offset, p_filesz
HEAD_BYTES = 65536  # linkers put all of these in the first page

FETCH = "'faultline fetch PACKAGE -o DIR' unpacks Debian's i386 build, and --root DIR runs it"
CURE = f"{FETCH}. Or build it with i686-linux-gnu-gcc -static FILE.c"


def loader_of(head: bytes) -> str | None:
    """The ld.so that an i386 program names. A damaged file is left for the kernel to refuse."""
    try:
        machine, start, size, count = HEADER.unpack_from(head)
        for index in range(count if machine == EM_386 else 0):
            kind, offset, length = SEGMENT.unpack_from(head, start + index * size)
            if kind == PT_INTERP:
                return os.fsdecode(head[offset:offset + length].partition(b"\0")[0])
    except struct.error:
        pass
    return None


def check(name: str, path: str | Path, guest_has: Callable[[str], bool]) -> None:
    with open(path, "rb") as file:
        head = file.read(HEAD_BYTES)
    if not head.startswith(ELF_MAGIC):
        return
    if head[4:5] == bytes([ELFCLASS64]):
        raise Failure(f"cannot run {name}: it is a 64-bit program. {CURE}")
    if (loader := loader_of(head)) and not guest_has(loader):
        raise Failure(f"cannot run {name}: it is dynamically linked, so it needs a root that holds "
                      f"{loader!r} and its libraries. {CURE}")
