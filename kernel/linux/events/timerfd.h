/* A timerfd: a timer that is a file. It can be read once it has rung. Times are in ticks. */
#pragma once

#include "kernel/linux/fs/file.h"

struct timerfd {
    struct link link; /* among those that have yet to ring */
    struct file *file;
    uint64_t clock_start;      /* what the program's clock showed at boot */
    uint64_t deadline, period; /* by time_now(); 0 if it is not set, or rings only once */
    bool is_waiting;           /* so it is in that list */
};

/* Returns 0 or a negated errno. */
int timerfd_create(uint64_t clock_start, uint32_t flags, struct file **created);

/* NULL for any other kind of file. */
struct timerfd *timerfd_of(const struct file *file);

/* Forgets the rings that have not been read. */
void timerfd_set(struct timerfd *timer, uint64_t deadline, uint64_t period);

/* The time until it next rings, or 0 for never. */
uint64_t timerfd_time_left(const struct timerfd *timer);

/* Rings those that are due. Returns when that is next needed, or 0. */
uint64_t timerfd_ring_due(void);

/* Those that have yet to ring. Every trap asks whether there are any, so this must be quick. */
extern struct link timerfds_waiting;

static inline bool timerfd_is_any_set(void)
{
    return timerfds_waiting.next != &timerfds_waiting;
}
