/* Runs a plan on several threads. */
#pragma once

#include "tools/sim/engine/plan.h"

/*
 * Prints one line of JSON a run to `out`, in the plan's order and as soon as it can.
 * With `events`, it also writes each run's event log there, and so runs one at a time.
 */
void sweep_run(const struct plan *plan, const struct scenario *scenario, unsigned jobs, FILE *out,
               FILE *events);
