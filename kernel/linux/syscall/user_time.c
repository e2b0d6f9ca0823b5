/* Converts to and from Linux's struct timeval, struct timespec and clock ids. */
#include "kernel/linux/syscall/user_time.h"

#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/options.h"

#define NANOSECONDS_PER_MICROSECOND 1000

enum {
    CLOCK_PROCESS_CPUTIME_ID = 2,
    CLOCK_THREAD_CPUTIME_ID = 3,
    CLOCK_MONOTONIC_RAW = 4,
    CLOCK_REALTIME_COARSE = 5,
    CLOCK_MONOTONIC_COARSE = 6,
    CLOCK_TAI = 11,
};

/* A negative id is a CPU clock. Its low bits give the kind, and the others the inverted pid. */
#define CPU_CLOCK_PID(id)  (~(id) >> 3)
#define CPU_CLOCK_KIND(id) ((id)&3)
#define CPUCLOCK_VIRT      1
#define CPUCLOCK_SCHED     2
#define CPUCLOCK_OF_THREAD 4

union user_time {
    struct {
        int32_t seconds, fraction;
    } narrow;
    struct {
        int64_t seconds;
        int32_t fraction, padding;
    } wide;
};

int user_time_read(uint64_t *ticks, vaddr_t from, enum time_form form)
{
    union user_time time;

    if (user_read(&time, from, user_time_size(form)) < 0)
        return -EFAULT;

    int64_t seconds = form == TIMESPEC64 ? time.wide.seconds : time.narrow.seconds;
    uint32_t fraction = form == TIMESPEC64 ? time.wide.fraction : time.narrow.fraction;
    uint32_t per_microsecond = form == TIMEVAL ? 1 : NANOSECONDS_PER_MICROSECOND;

    if (seconds < 0 || fraction >= MICROSECONDS_PER_SECOND * per_microsecond)
        return -EINVAL;
    *ticks = timer_ticks_from(MIN(seconds, UINT32_MAX) * MICROSECONDS_PER_SECOND +
                              (fraction + per_microsecond - 1) / per_microsecond);
    return 0;
}

int user_time_write(vaddr_t to, uint64_t ticks, enum time_form form)
{
    uint64_t seconds = ticks / TICKS_PER_SECOND;
    uint32_t fraction = time_nanoseconds_in(ticks % TICKS_PER_SECOND);
    union user_time time = {.wide = {seconds, fraction, 0}};

    if (form != TIMESPEC64)
        time.narrow.fraction = form == TIMEVAL ? fraction / NANOSECONDS_PER_MICROSECOND : fraction;
    return user_write(to, &time, user_time_size(form));
}

/* Only a thread of the same process may read a thread's clock. */
static int find_cpu_clock(int id, struct user_clock *clock)
{
    int number = CPU_CLOCK_PID(id);

    if (id >= 0 || CPU_CLOCK_KIND(id) > CPUCLOCK_SCHED)
        return -EINVAL;
    clock->kind = CPU_CLOCK_KIND(id) == CPUCLOCK_VIRT ? CLOCK_USER_MODE : CLOCK_CPU;
    if (!(id & CPUCLOCK_OF_THREAD)) {
        clock->process = number ? process_find(number) : current;
        return clock->process ? 0 : -EINVAL;
    }

    const struct thread *thread = number ? thread_find(number) : current_thread;
    if (!thread || thread->process != current)
        return -EINVAL;
    clock->thread_id = thread->linux->id;
    return 0;
}

int user_clock_find(int id, struct user_clock *clock)
{
    *clock = (struct user_clock){current, CLOCK_ELAPSED, 0, 0};
    switch (id) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_TAI:
        clock->start = (uint64_t)linux_settings->epoch * TICKS_PER_SECOND;
        return 0;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_BOOTTIME:
        return 0;
    case CLOCK_PROCESS_CPUTIME_ID:
    case CLOCK_THREAD_CPUTIME_ID:
        clock->kind = CLOCK_CPU;
        clock->thread_id = id == CLOCK_THREAD_CPUTIME_ID ? current_thread->linux->id : 0;
        return 0;
    default:
        return find_cpu_clock(id, clock);
    }
}
