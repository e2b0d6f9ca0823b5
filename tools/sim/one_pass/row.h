/* One row of a comparison: a policy, its frames, and the counters that the kernel would have. */
#pragma once

#include "base/abi/counters.h"
#include "mm/policy/lib/event_log.h"
#include "tools/sim/common/failure.h"

#define MOST_NEEDED 5 /* as in struct fault, in mm/types.h */

struct row {
    char *name; /* the policy, with its parameters */
    struct policy_spec spec;
    uint32_t frames;
    uint64_t max_faults; /* it is given up when it has more */
    char *log_path;      /* or NULL */

    struct policy *policy;
    struct window *window; /* only in the row that makes the recording for opt */
    struct event_log *log;
    FILE *log_file;
    uint64_t count[COUNTER_KINDS];
    uint32_t peak_frames, slots; /* those of swap that are in use */
    struct frame *free_frames;

    unsigned index;      /* among its worker's rows */
    uint64_t sampled_at; /* the epoch of its last fault */

    /* The instruction that faulted last, by its place in the feed, and the pages that it missed. */
    uint64_t faulting;
    struct page *needed[MOST_NEEDED + 1];
    unsigned needed_count;
};

/* Reads a line such as "lru-war:C=5 100 0 events-7": the last two may be 0 and - for none. */
void row_from_line(struct row *row, const char *line);

void row_start(struct row *row);

/* The event log will give this area for the next fault in this thread. */
void row_name_area(const char *area);

/* Closes its log, and prints its results as a line of JSON. */
void row_finish(struct row *row, FILE *out);

static inline bool row_is_given_up(const struct row *row)
{
    return row->count[COUNT_FAULTS] > row->max_faults;
}
