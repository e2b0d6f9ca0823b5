/* Reading the clocks, and sleeping. Each clock starts at a fixed time, so that runs repeat. */
#include "kernel/linux/proc/alarms.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

/* A process that reads the clock more often is not after a seed or a date: it is watching it. */
#define CASUAL_CLOCK_READS 16

static int read_clock(int id, uint64_t *ticks)
{
    struct user_clock clock;

    if (user_clock_find(id, &clock) < 0)
        return -EINVAL;
    if (clock.kind != CLOCK_ELAPSED || ++current->linux->clock_reads > CASUAL_CLOCK_READS)
        time_keep_running();
    *ticks = clock.kind == CLOCK_ELAPSED
                 ? clock.start + time_read()
                 : alarms_read_clock(clock.process, clock.thread_id, clock.kind);
    return 0;
}

static int write_clock(int id, vaddr_t result, enum time_form form)
{
    uint64_t ticks;

    return read_clock(id, &ticks) < 0 ? -EINVAL : user_time_write(result, ticks, form);
}

SYSCALL(SYS_CLOCK_GETTIME, sys_clock_gettime, int id, vaddr_t result)
{
    return write_clock(id, result, user_timespec());
}
SYSCALL_ALIAS(SYS_CLOCK_GETTIME64, sys_clock_gettime);

SYSCALL(SYS_GETTIMEOFDAY, sys_gettimeofday, vaddr_t result, vaddr_t zone)
{
    static const uint32_t greenwich[2];

    if (zone && user_write(zone, greenwich, sizeof(greenwich)) < 0)
        return -EFAULT;
    return result ? write_clock(CLOCK_REALTIME, result, TIMEVAL) : 0;
}

SYSCALL(SYS_TIME, sys_time, vaddr_t result)
{
    uint64_t ticks = 0;

    read_clock(CLOCK_REALTIME, &ticks);

    int32_t seconds = ticks / TICKS_PER_SECOND;
    return result && user_write(result, &seconds, sizeof(seconds)) < 0 ? -EFAULT : seconds;
}

SYSCALL(SYS_CLOCK_GETRES, sys_clock_getres, int id, vaddr_t result)
{
    struct user_clock clock;

    if (user_clock_find(id, &clock) < 0)
        return -EINVAL;
    return result ? user_time_write(result, 1, user_timespec()) : 0;
}
SYSCALL_ALIAS(SYS_CLOCK_GETRES_TIME64, sys_clock_getres);

SYSCALL(SYS_CLOCK_NANOSLEEP, sys_clock_nanosleep, int id, uint32_t flags, vaddr_t request,
        vaddr_t rest)
{
    enum time_form form = user_timespec();
    struct user_clock clock;
    uint64_t time;

    /* Only the elapsed time wakes a sleeper. */
    if (user_clock_find(id, &clock) < 0 || clock.kind != CLOCK_ELAPSED)
        return -EINVAL;

    int error = user_time_read(&time, request, form);
    if (error)
        return error;

    bool is_absolute = flags & TIMER_ABSTIME;
    uint64_t deadline = is_absolute ? user_clock_deadline(&clock, time) : time_read() + time;

    while (time_now() < deadline) {
        time = deadline - time_now();
        if (!sleep_until(NULL, deadline))
            return rest && !is_absolute && user_time_write(rest, time, form) < 0 ? -EFAULT : -EINTR;
    }
    return 0;
}
SYSCALL_ALIAS(SYS_CLOCK_NANOSLEEP_TIME64, sys_clock_nanosleep);

SYSCALL(SYS_NANOSLEEP, sys_nanosleep, vaddr_t request, vaddr_t rest)
{
    return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, request, rest);
}
