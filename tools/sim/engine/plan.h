/* Turns --policy, --frames and --scope into the runs of a sweep. */
#pragma once

#include "tools/sim/engine/simulation.h"

#define PLAN_MAX_FRAMES    (1u << 24)
#define PLAN_MAX_SIZES     10000
#define PLAN_DEFAULT_SIZES 8 /* at most */

/* All zeros is an empty plan. */
struct plan {
    struct run *policies; /* with only `name` and `spec` set */
    size_t policy_count;
    uint32_t sizes[PLAN_MAX_SIZES];
    size_t size_count;
    enum view view;
    bool is_partitioned[2]; /* for each scope, in the order given */
    size_t scope_count;     /* 0 means the global scope alone */
    uint32_t *shares;
    size_t share_count;
};

/* Reads "lru,lru-war:C=3,opt" or "all". Set the view first. It cuts `list` up. */
bool plan_add_policies(struct plan *plan, char *list, struct failure *failure);

/* Reads "64,128" or "100:7700:100", or a mixture. */
bool plan_add_sizes(struct plan *plan, char *list, struct failure *failure);

/* Read "global,partitioned" and "3,1,2". */
bool plan_add_scopes(struct plan *plan, char *list, struct failure *failure);
bool plan_add_shares(struct plan *plan, char *list, struct failure *failure);

/* Adds the size that the scenario implies, or else a handful that show how the trace behaves. */
void plan_add_default_sizes(struct plan *plan, const struct scenario *scenario);

/* Whether every policy's parameters suit every size and share. */
bool plan_check(const struct plan *plan, struct failure *failure);

/* Whether the plan suits the scenario. If so, tells the scenario's future to opt, if that runs. */
bool plan_prepare(const struct plan *plan, struct scenario *scenario, struct failure *failure);

/*
 * The policies that can be named: the registered ones, and the simulator's own. NULL past the last.
 */
const struct policy_type *plan_type_at(unsigned index);

/* The runs are in order of size as given, then of scope, then of policy. */
size_t plan_length(const struct plan *plan);
struct run plan_run(const struct plan *plan, size_t index);
size_t plan_size_index(const struct plan *plan, size_t index);

void plan_free(struct plan *plan);
