/* Shows a short trace as textbooks do: every reference, and what it did to the frames. */
#pragma once

#include "tools/sim/engine/plan.h"
#include "tools/sim/teach/grid.h"

#define EXPLAIN_MAX_REFERENCES 10000

/* Prints a table for each of the plan's runs. Gives up if the trace is too long for that. */
void explain_plan(const struct plan *plan, const struct scenario *scenario, struct sheet sheet);

/* Says which of the textbooks' rules a policy follows, one to a line. */
void explain_rules(const struct policy_spec *spec, bool has_ticks, bool lists_others,
                   struct sheet sheet);
