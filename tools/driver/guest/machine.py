"""The emulated machine for one boot: its RAM, its swap, and QEMU's command line."""

import resource
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

from .. import Options, home
from ..children import dying_with_us
from ..failure import BROKEN, Failure
from .workload import write_archive

QEMU = "qemu-system-i386"
# QEMU reserves 1 GiB for translated code, which is too much under ulimit -v.
IS_LIMITED = resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
# With no network and no screen, and with the port by which the kernel powers off.
EMULATOR = [QEMU, "-nodefaults", "-no-user-config", "-no-reboot", "-nic", "none",
            "-display", "none", "-accel", "tcg,tb-size=64" if IS_LIMITED else "tcg",
            "-device", "isa-debug-exit,iobase=0xf4,iosize=1"]
MIN_FRAMES = 8
PAGES_PER_MIB = 256
MAX_MIB = 896  # all that the kernel uses
SPARE_MIB = 48  # for the kernel, page tables and locked pages
ROOT_SPARE_MIB = 32  # more, for a real system's many processes and mappings
COPY_SPARE_MIB = 1  # more, for each copy's page tables and kernel stack
SECTOR = 512


class Plugin(NamedTuple):
    """The descriptors of tools/recorder."""

    ram: int  # an empty file, which becomes the machine's RAM so that the plugin can read it
    trace: int | None
    feed: int | None = None  # a pipe to the one-pass engine

    def descriptors(self) -> dict[str, int]:
        return {name: number for name, number in self._asdict().items() if number is not None}


class Job(NamedTuple):
    """One boot."""

    options: Options
    words: list[str]  # the kernel's command line, less what the machine adds
    archive: Path | None = None
    frames: int = MIN_FRAMES
    swap_needed: int | None = None  # in pages, if that is known
    needs_exact_time: bool = True  # or else the emulator is faster
    root: Path | None = None  # an archive that takes the place of the bundled initrd
    copies: int = 1
    input: Path | None = None  # the standard input, if the job has its own
    plugin: Plugin | None = None
    patience: int = 1  # how many times --timeout it may take


def check_ready(options: Options) -> None:
    home.built(home.KERNEL)
    home.built(home.INITRD)
    if not shutil.which(QEMU):
        home.make("run-packages")
    if not shutil.which(QEMU):
        raise Failure(f"{QEMU} is not installed; Debian has it in qemu-system-x86", BROKEN)
    if options.boot == "grub":
        home.make("iso")
        home.built(home.IMAGE)


def file_pages(job: Job) -> int:
    return sum(path.stat().st_size >> 12 for path in (job.archive, job.root) if path)


def reserved_pages(job: Job) -> int:
    """The RAM that can be neither frames nor swap."""
    mib = SPARE_MIB + (job.copies - 1) * COPY_SPARE_MIB + (ROOT_SPARE_MIB if job.root else 0)
    # The kernel also keeps a record of each of a root's files, and of each page in use.
    return mib * PAGES_PER_MIB + file_pages(job) + (file_pages(job) // 32 if job.root else 0)


def ample_frames(job: Job) -> int:
    """The most frames that leave as much again for swap, or the swap that was asked for."""
    room: int = min(job.options.mem or MAX_MIB, MAX_MIB) * PAGES_PER_MIB - reserved_pages(job)
    swap: int = room // 2 if job.options.swap is None else job.options.swap
    return max(job.frames, (room - swap) * 8 // 9)


def choose_sizes(job: Job) -> tuple[int, int | None]:
    """MiB of RAM and pages of swap. With no size for swap, the kernel chooses one."""
    if job.options.mem:
        if file_pages(job) >= job.options.mem * PAGES_PER_MIB:
            raise Failure(f"the files take {file_pages(job) // PAGES_PER_MIB} MiB, which does not "
                          f"fit in --mem {job.options.mem}")
        return job.options.mem, job.options.swap
    taken = reserved_pages(job) + job.frames + job.frames // 8
    room = MAX_MIB * PAGES_PER_MIB - taken
    swap = job.options.swap
    if swap is None:
        if room <= 0:
            return MAX_MIB, None
        # RAM that the guest never touches costs the host nothing, so a program gets all there is.
        swap = room if job.swap_needed is None else min(room, job.swap_needed)
    return min(MAX_MIB, (taken + swap) // PAGES_PER_MIB + 1), swap


def grub_flags(job: Job, line: str, folder: Path) -> list[str]:
    """boot/grub.cfg reads the first disk. A root is a second disk, so that no boot copies it."""
    flags = ["-drive", "file=disk,format=raw", "-cdrom", "image", "-boot", "d"]
    modules = ["/boot/initrd.tar"]
    if job.root:
        (folder / "root").symlink_to(job.root)
        flags += ["-drive", "file=root,format=raw,if=virtio,readonly=on"]
        modules = [f"(hd1)0+{job.root.stat().st_size // SECTOR}"]
    modules += ["(hd0)/job.tar"] if job.archive else []
    script = f"multiboot /boot/kernel.elf {line}\n" + "".join(f"module {m}\n" for m in modules)
    write_archive(folder / "disk", {"job.cfg": script.encode(errors="replace")},
                  {"job.tar": str(job.archive)} if job.archive else {})
    (folder / "image").symlink_to(home.IMAGE)
    return flags


def direct_flags(job: Job, line: str, folder: Path) -> list[str]:
    """QEMU splits paths at commas and spaces, so it runs in `folder` and is given short names."""
    files = {"kernel": home.KERNEL, "initrd": job.root or home.INITRD}
    files |= {"job": job.archive} if job.archive else {}
    for name, path in files.items():
        (folder / name).symlink_to(path)
    return ["-kernel", "kernel", "-initrd", ",".join(list(files)[1:]), "-append", line]


def plugin_flags(plugin: Plugin, mib: int, folder: Path) -> list[str]:
    (folder / "recorder.so").symlink_to(home.RECORDER)
    return ["-object", f"memory-backend-file,id=ram,size={mib}M,share=on,"
            f"mem-path=/proc/self/fd/{plugin.ram}", "-machine", "memory-backend=ram",
            "-plugin", ",".join(["./recorder.so", *(
                f"{name}={number}" for name, number in plugin.descriptors().items())])]


def command(job: Job, folder: Path, link: int) -> list[str]:
    """`link` is a descriptor. The serial port, which carries panics, is standard output."""
    mib, swap = choose_sizes(job)
    words = ["host", *([] if swap is None else [f"swap={swap}"]), *job.options.kernel_option]
    loader_flags = grub_flags if job.options.boot == "grub" else direct_flags
    return [
        *dying_with_us(), *EMULATOR, "-m", str(mib), "-serial", "file:/dev/stdout",
        "-chardev", f"socket,id=link,fd={link}",
        "-device", "virtio-serial-pci,disable-modern=on,ioeventfd=off,max_ports=2,vectors=0",
        "-device", "virtserialport,nr=1,chardev=link",
        # Time is then a count of instructions, so every preemption falls in the same place.
        *(["-icount", "shift=0,sleep=off"] if job.needs_exact_time else []),
        *(plugin_flags(job.plugin, mib, folder) if job.plugin else []),
        *loader_flags(job, shlex.join(words + job.words), folder),
    ]
