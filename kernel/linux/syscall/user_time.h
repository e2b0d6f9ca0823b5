/* Times and clocks as programs name them. In the kernel, every time is in ticks of the timer. */
#pragma once

#include "base/abi/calls.h"
#include "kernel/linux/proc/state.h"

enum time_form {
    TIMEVAL,    /* 32-bit seconds, and microseconds */
    TIMESPEC,   /* 32-bit seconds, and nanoseconds */
    TIMESPEC64, /* 64-bit seconds, and nanoseconds */
};

/* Linux has each call that takes a timespec twice. The 64-bit ones have the numbers from 403 on. */
static inline enum time_form user_timespec(void)
{
    return thread_frame(current_thread)->general.eax >= SYS_CLOCK_GETTIME64 ? TIMESPEC64 : TIMESPEC;
}

static inline uint32_t user_time_size(enum time_form form)
{
    return form == TIMESPEC64 ? 16 : 8;
}

/* Both return 0 or a negated errno. Reading rounds up, so that no wait is too short. */
int user_time_read(uint64_t *ticks, vaddr_t from, enum time_form form);
int user_time_write(vaddr_t to, uint64_t ticks, enum time_form form);

#define CLOCK_REALTIME  0
#define CLOCK_MONOTONIC 1
#define CLOCK_BOOTTIME  7
#define TIMER_ABSTIME   1

struct user_clock {
    const struct process *process;
    enum clock kind;
    uint64_t start; /* what it showed at boot */
    int thread_id;  /* if it is one thread's CPU time, or else 0 */
};

/* Looks up one of Linux's clock ids. Returns 0 or -EINVAL. */
int user_clock_find(int id, struct user_clock *clock);

/* Turns a time that the clock will show into a deadline, which is never 0. */
static inline uint64_t user_clock_deadline(const struct user_clock *clock, uint64_t time)
{
    return time > clock->start ? time - clock->start : 1;
}
