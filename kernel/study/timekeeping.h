/*
 * The clock, and CPU time. Like the time slice, they count only time in user mode or idle, and a
 * fixed charge for each trap. Times are in ticks of the timer.
 */
#pragma once

#include "kernel/dev/timer.h"

#define NANOSECONDS_PER_SECOND 1000000000u

/* What a process has used. Only time_in_user_mode() and time_in_kernel() need know the parts. */
struct cpu_time {
    uint64_t ticks;  /* in user mode, while the timer ran */
    uint64_t cycles; /* in user mode at other times, by the CPU's time-stamp counter */
    uint64_t traps;
};

/* The time since boot, for the results. */
uint64_t time_elapsed(void);

/*
 * The same, less what only the time-stamp counter has measured. The disk and load control use it.
 */
uint64_t time_of_machine(void);

/*
 * The same, less what is hidden from programs. At first that is all the time in which a process has
 * the CPU to itself, so one that takes a seed from the clock does the same under every policy.
 */
uint64_t time_now(void);

/* Hides nothing more. Call this when a program is measuring time. */
void time_keep_running(void);
bool time_keeps_running(void);

/* Moves the clock on and returns time_now(), so that a loop that polls it ends. */
uint64_t time_read(void);

/* Adds a stretch of user mode, as layer_enter_kernel() is told of it. */
void time_charge(struct cpu_time *used, uint64_t time, bool is_in_ticks);

/* Adds the time of so many traps, which never happened. */
void time_charge_traps(struct cpu_time *used, uint64_t traps);

/* Lets idle time pass at once. `is_alone` says that only one process could notice. */
void time_skip(uint64_t ticks, bool is_alone);

/* Waits for an interrupt, but not past `deadline` by time_now(), unless that is 0. */
void time_idle(uint64_t deadline);

/* How much of time_elapsed() has passed in those two ways. */
uint64_t time_spent_idle(void);

/* Waits, with interrupts taken, while the clock stands still. */
void time_pause(uint32_t microseconds);

/* Results give times only after this call, since they repeat only under some emulator settings. */
void time_start_reporting(void);
bool time_is_reported(void);

uint64_t time_in_user_mode(const struct cpu_time *used);
uint64_t time_in_kernel(const struct cpu_time *used);

static inline uint64_t time_used(const struct cpu_time *used)
{
    return time_in_user_mode(used) + time_in_kernel(used);
}

uint64_t time_nanoseconds_in(uint64_t ticks);
uint64_t time_microseconds_in(uint64_t ticks);

/* The earlier of two times, where 0 is never. */
static inline uint64_t time_earlier(uint64_t a, uint64_t b)
{
    return a && b ? MIN(a, b) : a + b;
}
