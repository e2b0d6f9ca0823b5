/* Calls that wait for a child, and that tell how much time and how many faults were used. */
#include "kernel/linux/proc/exit.h"
#include "kernel/linux/proc/usage.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

#define COMMON_OPTIONS (WNOHANG | WUNTRACED | WCONTINUED | WNOTHREAD | WALL | WCLONE)

enum {
    P_ALL,
    P_PID,
    P_PGID,
};

enum {
    RUSAGE_CHILDREN = -1,
    RUSAGE_SELF,
    RUSAGE_THREAD,
};

#define BLOCKS_PER_PAGE (PAGE_SIZE / 512)

/* A major fault is one that would have to wait for a disk. */
static int write_usage(vaddr_t result, const struct usage *usage)
{
    const uint64_t *count = usage->counters.of;
    uint32_t major = count[COUNT_FILE_READS] + count[COUNT_SWAP_INS];
    struct {
        uint32_t peak_kib, sizes[3], minor_faults, major_faults, swaps, blocks_in, blocks_out;
        uint32_t unused[3], waits, preemptions;
    } rest = {
        .peak_kib = usage->peak_pages * (PAGE_SIZE / 1024),
        .minor_faults = count[COUNT_FAULTS] - major + count[COUNT_SOFT_FAULTS],
        .major_faults = major,
        .blocks_in = major * BLOCKS_PER_PAGE,
        .blocks_out = count[COUNT_WRITEBACKS] * BLOCKS_PER_PAGE,
        .waits = usage->waits,
        .preemptions = usage->preemptions,
    };
    uint32_t step = user_time_size(TIMEVAL);

    if (user_time_write(result, time_in_user_mode(&usage->cpu_time), TIMEVAL) < 0 ||
        user_time_write(result + step, time_in_kernel(&usage->cpu_time), TIMEVAL) < 0)
        return -EFAULT;
    return user_write(result + 2 * step, &rest, sizeof(rest));
}

SYSCALL(SYS_GETRUSAGE, sys_getrusage, int whose, vaddr_t result)
{
    if (whose < RUSAGE_CHILDREN || whose > RUSAGE_THREAD)
        return -EINVAL;
    time_keep_running();
    if (whose == RUSAGE_CHILDREN)
        return write_usage(result, &current->linux->children);

    struct usage usage =
        whose == RUSAGE_THREAD ? usage_of_thread(current_thread) : usage_of_process(current);
    return write_usage(result, &usage);
}

static uint32_t hundredths(uint64_t ticks)
{
    return ticks * 100 / TICKS_PER_SECOND;
}

SYSCALL(SYS_TIMES, sys_times, vaddr_t result)
{
    const struct cpu_time *own = &current->study->cpu_time,
                          *children = &current->linux->children.cpu_time;
    uint32_t times[] = {hundredths(time_in_user_mode(own)), hundredths(time_in_kernel(own)),
                        hundredths(time_in_user_mode(children)),
                        hundredths(time_in_kernel(children))};

    time_keep_running();
    if (result && user_write(result, times, sizeof(times)) < 0)
        return -EFAULT;
    return hundredths(time_read());
}

static int wait_with_usage(int selector, uint32_t options, vaddr_t usage, struct news *news)
{
    if (usage)
        time_keep_running();

    int pid = process_wait(selector, options, news);
    return pid > 0 && usage && write_usage(usage, &news->usage) < 0 ? -EFAULT : pid;
}

SYSCALL(SYS_WAIT4, sys_wait4, int selector, vaddr_t status, uint32_t options, vaddr_t usage)
{
    struct news news;

    if (options & ~COMMON_OPTIONS)
        return -EINVAL;

    int pid = wait_with_usage(selector, options | WEXITED, usage, &news);
    if (pid > 0 && status && user_write(status, &news.wait_status, sizeof(news.wait_status)) < 0)
        return -EFAULT;
    return pid;
}

SYSCALL(SYS_WAITPID, sys_waitpid, int selector, vaddr_t status, uint32_t options)
{
    return sys_wait4(selector, status, options, 0);
}

SYSCALL(SYS_WAITID, sys_waitid, uint32_t kind, int id, vaddr_t result, uint32_t options,
        vaddr_t usage)
{
    struct signal_details details = {0};
    struct news news;

    if ((options & ~(COMMON_OPTIONS | WEXITED | WNOWAIT)) ||
        !(options & (WEXITED | WUNTRACED | WCONTINUED)) || kind > P_PGID ||
        (kind == P_PID && id <= 0) || (kind == P_PGID && id < 0))
        return -EINVAL;

    int pid = wait_with_usage(kind == P_ALL ? -1 : kind == P_PID ? id : -id, options, usage, &news);
    if (pid < 0)
        return pid;
    if (pid)
        details = (struct signal_details){.signal = SIGCHLD, .cause = news.cause};
    return result ? user_write(result, &details, sizeof(details)) : 0;
}
