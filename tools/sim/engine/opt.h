/* Belady's optimum, as a policy that only the simulator can run: it is told the future. */
#pragma once

#include "mm/policy/policy.h"
#include "tools/sim/engine/scenario.h"

extern const struct policy_type opt_type;

/*
 * For each step of preloading and then each reference, the index of the next reference to its page.
 * The result is for scenario->next_uses.
 */
uint32_t *opt_find_next_uses(const struct scenario *scenario);

/* An instance needs this first. `*now` is the index of the reference that is being made. */
void opt_foresee(struct policy *policy, const struct scenario *scenario, const int32_t *now);
