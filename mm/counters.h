/* Counts paging events, for the whole machine and for each process. */
#pragma once

#include "mm/space/space.h"

extern struct counters total_counters;
extern const char *const counter_names[COUNTER_KINDS];

static inline void counter_add(struct space *space, enum counter counter, uint32_t amount)
{
    total_counters.of[counter] += amount;
    space->counters->of[counter] += amount;
}

/* Zeroes the totals and every live process's counters. */
void counters_reset(void);
