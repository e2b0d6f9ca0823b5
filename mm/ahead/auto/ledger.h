/*
 * Keeps account of the disk's time that reading ahead has saved and lost. Only savings may be
 * spent, and a small allowance from each fault, so a program that defeats every guess loses only
 * that.
 */
#pragma once

#include "mm/ahead/ahead.h"

#define LEDGER_WHOLE (1u << 22) /* a share of 1 */

/* All zeros is a new one. */
struct ledger {
    int32_t balance; /* in hundredths of a page's time */
    uint32_t spent, largest_reserve;
    uint32_t near_misses; /* the share of events on pages that were among the latest evicted */
};

/* `since` counts the evictions since the event's page was evicted; UINT32_MAX if it never was. */
void ledger_enter(struct ledger *ledger, const struct ahead *ahead, const struct ahead_event *event,
                  uint32_t since);

/* How many pages may be read. */
uint32_t ledger_budget(const struct ledger *ledger, const struct ahead *ahead);

/* The share of all events that one more frame would save the program. */
uint32_t ledger_frame_worth(const struct ledger *ledger, const struct ahead *ahead);
