/* The runs of a sweep: each policy, at each size, in each scope. */
#pragma once

#include "tools/sim/engine/simulation.h"

#define PLAN_MAX_FRAMES    (1u << 24)
#define PLAN_MAX_SIZES     10000
#define PLAN_DEFAULT_SIZES 8 /* at most */

#define PLAN_ONE_PERCENT 1000 /* as a size that is a percentage */

/* All zeros is an empty plan. */
struct plan {
    struct run *policies; /* with only `name` and `spec` set */
    size_t policy_count;
    struct run *modules; /* with only `ahead_name` and `ahead` set; see cli/modules.h */
    size_t module_count;
    uint32_t sizes[PLAN_MAX_SIZES];
    bool is_percentage[PLAN_MAX_SIZES]; /* that size is a part of the trace's pages, until it is
                                           read */
    size_t size_count;
    enum view view;
    bool is_partitioned[2]; /* for each scope, in the order given */
    size_t scope_count;     /* 0 means the global scope alone */
    uint32_t *shares;
    size_t share_count;
    uint32_t ample_frames; /* if not 0, ws and pff have these in place of each size */
};

/* Adds the size that the scenario implies, or else a handful that show how the trace behaves. */
void plan_add_default_sizes(struct plan *plan, const struct scenario *scenario);

/* Turns percentages into frames, rounded down. Two sizes that then are equal become one. */
void plan_settle_percentages(struct plan *plan, uint32_t pages);

bool plan_suits(const struct run *policy, uint32_t frames);

/* Says which runs are left out because their parameters do not suit their size. */
void plan_note_skipped(const struct plan *plan);

/* Gives up unless every policy's parameters suit every size and share, or come from a range. */
void plan_check(const struct plan *plan);

/* Gives up unless the plan suits the scenario. Tells the scenario's future to opt, if that runs. */
void plan_prepare(const struct plan *plan, struct scenario *scenario);

/* The runs are in order of size as given, then of scope, then of policy. */
size_t plan_length(const struct plan *plan);
struct run plan_run(const struct plan *plan, size_t index);
size_t plan_size_index(const struct plan *plan, size_t index);
