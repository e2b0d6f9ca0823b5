/* The policies that can be named: the registered ones, and the simulator's own. */
#pragma once

#include "tools/sim/engine/plan.h"

/* Adds "lru", "lru-war:C=3" or "all" to a plan whose view is set. */
void policies_add(struct plan *plan, const char *text);

/* Prints a line for each policy. */
void policies_print(void);

/* A line of JSON for each of a plan's policies: the sizes that it skips, and its own counters. */
void policies_describe(const struct plan *plan);
