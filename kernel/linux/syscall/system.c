/* What a C library asks for when it starts: facts about the machine. */
#include "kernel/linux/fs/random.h"
#include "kernel/linux/syscall/syscall.h"

#define GRND_RANDOM   0x2
#define GRND_INSECURE 0x4
#define GRND_ALL      0x7

/* The release is that of the Linux whose calls these are: some C libraries refuse an old one. */
SYSCALL(SYS_UNAME, sys_uname, vaddr_t result)
{
    static const char names[6][65] = {"Faultline", "faultline", "6.1.0", "", "i686", "(none)"};

    return user_write(result, names, sizeof(names));
}

/*
 * glibc's qsort chooses its algorithm by the RAM, and never asks whether this call failed. The
 * answer is the size of the address space, so that a program does the same in any frames.
 */
SYSCALL(SYS_SYSINFO, sys_sysinfo, vaddr_t result)
{
    struct {
        uint32_t uptime, loads[3], ram, free_ram, unused[4], processes, high_ram[2], unit, spare[2];
    } facts = {
        .uptime = time_now() / TICKS_PER_SECOND,
        .ram = KERNEL_BASE,
        .free_ram = KERNEL_BASE,
        .processes = process_count(),
        .unit = 1,
    };

    return user_write(result, &facts, sizeof(facts));
}

SYSCALL(SYS_GETRANDOM, sys_getrandom, vaddr_t buffer, uint32_t size, uint32_t flags)
{
    if ((flags & ~GRND_ALL) || ((flags & GRND_RANDOM) && (flags & GRND_INSECURE)))
        return -EINVAL;
    return random_read(buffer, size);
}
