/* The read-ahead modules on a command line. */
#pragma once

#include "tools/sim/engine/plan.h"

/* Adds one item of --read-ahead, or all modules for "all". One that is named twice runs once. */
void modules_add(struct plan *plan, const char *item);

/* Makes a run of each of the plan's policies with each of its modules. */
void modules_combine(struct plan *plan);

/* One a line: its name, what it does, and its parameters. */
void modules_print(void);
