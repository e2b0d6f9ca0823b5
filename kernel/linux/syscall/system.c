/* What a C library asks for when it starts: thread-local storage, and facts about the machine. */
#include "kernel/linux/fs/random.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"

#define ANY_TLS_ENTRY      UINT32_MAX
#define TLS_LIMIT_IN_PAGES 0x10
#define TLS_NOT_PRESENT    0x20

#define GRND_RANDOM   0x2
#define GRND_INSECURE 0x4
#define GRND_ALL      0x7

#define SCHED_OTHER  0
#define PRIO_PROCESS 0
#define NICE_LEAST   (-20)
#define NICE_MOST    19

SYSCALL(SYS_SET_THREAD_AREA, sys_set_thread_area, vaddr_t description)
{
    struct tls_segment *segments = current_thread->linux->tls;
    struct {
        uint32_t entry, base, limit, flags;
    } wanted;

    if (user_read(&wanted, description, sizeof(wanted)) < 0)
        return -EFAULT;
    if (wanted.entry == ANY_TLS_ENTRY) {
        for (wanted.entry = TLS_FIRST; segments[wanted.entry - TLS_FIRST].is_used;)
            if (++wanted.entry == TLS_FIRST + TLS_ENTRIES)
                return -ESRCH;
        if (user_write(description, &wanted.entry, sizeof(wanted.entry)) < 0)
            return -EFAULT;
    }
    if (wanted.entry - TLS_FIRST >= TLS_ENTRIES)
        return -EINVAL;

    segments[wanted.entry - TLS_FIRST] =
        (struct tls_segment){wanted.base, wanted.limit, wanted.flags & TLS_LIMIT_IN_PAGES,
                             !(wanted.flags & TLS_NOT_PRESENT)};
    /* A segment register keeps the old descriptor until it is loaded again. */
    cpu_state_save(&current_thread->cpu);
    tls_load();
    cpu_state_load(&current_thread->cpu);
    return 0;
}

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

/* There is one CPU. Returns the size of the set. */
SYSCALL(SYS_SCHED_GETAFFINITY, sys_sched_getaffinity, int pid, uint32_t size, vaddr_t result)
{
    uint32_t cpus = 1;

    if (size == 0 || size % sizeof(cpus))
        return -EINVAL;
    if (!process_find_or_current(pid))
        return -ESRCH;
    return user_write(result, &cpus, sizeof(cpus)) < 0 ? -EFAULT : (int)sizeof(cpus);
}

SYSCALL(SYS_SCHED_SETAFFINITY, sys_sched_setaffinity, int pid, uint32_t size, vaddr_t set)
{
    uint8_t cpus = 0;

    if (size && user_read(&cpus, set, sizeof(cpus)) < 0)
        return -EFAULT;
    if (!process_find_or_current(pid))
        return -ESRCH;
    return cpus & 1 ? 0 : -EINVAL;
}

SYSCALL(SYS_GETCPU, sys_getcpu, vaddr_t cpu, vaddr_t node)
{
    uint32_t first = 0;

    if (cpu && user_write(cpu, &first, sizeof(first)) < 0)
        return -EFAULT;
    return node ? user_write(node, &first, sizeof(first)) : 0;
}

SYSCALL(SYS_SCHED_GETSCHEDULER, sys_sched_getscheduler, int pid)
{
    return process_find_or_current(pid) ? SCHED_OTHER : -ESRCH;
}

SYSCALL(SYS_SCHED_GETPARAM, sys_sched_getparam, int pid, vaddr_t result)
{
    uint32_t priority = 0;

    return process_find_or_current(pid) ? user_write(result, &priority, sizeof(priority)) : -ESRCH;
}

/* The result is turned round and moved, so that it is never negative. */
SYSCALL(SYS_GETPRIORITY, sys_getpriority, int kind, int pid)
{
    const struct process *process = process_find_or_current(pid);

    if (kind != PRIO_PROCESS)
        return -EINVAL;
    return process ? NICE_MOST + 1 - process->linux->nice : -ESRCH;
}

SYSCALL(SYS_SETPRIORITY, sys_setpriority, int kind, int pid, int nice)
{
    struct process *process = process_find_or_current(pid);

    if (kind != PRIO_PROCESS)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    nice = MAX(NICE_LEAST, MIN(nice, NICE_MOST));
    if (nice < process->linux->nice && !process_is_root(current))
        return -EACCES;
    if (nice != process->linux->nice)
        missing_report("scheduling by priority");
    process->linux->nice = nice;
    return 0;
}
