/* Signals that have been sent and not yet taken, each with its cause. */
#pragma once

#include "base/abi/signals.h"
#include "base/types.h"

/* In the whole machine. From here on, a signal that is pending already is not queued again. */
#define MAX_QUEUED_SIGNALS 2048

/* All zeros is none. */
struct pending {
    uint64_t set;
    struct queued_signal *oldest;
};

/* Here and below, `signal` is from 1 to SIGNAL_LAST. */
static inline uint64_t signal_bit(int signal)
{
    return 1ull << (signal - 1);
}

/* Real-time signals and those of timers form a queue. Any other is pending once, with its first
 * cause. */
void pending_add(struct pending *pending, int signal, struct signal_cause cause);

/* Takes the oldest of a signal that is in the set. */
struct signal_cause pending_take(struct pending *pending, int signal);

void pending_drop(struct pending *pending, uint64_t set);

/* The cause of a timer's signal that is still waiting, or NULL. */
struct signal_cause *pending_find_timer(const struct pending *pending, int signal, uint32_t timer);

/* In the whole machine. */
uint32_t pending_count(void);
