/* Connects a simulation to the event log that the kernel writes too. */
#pragma once

#include "tools/sim/engine/simulation.h"

/* Does what simulation_run() does, and logs it to `file`. */
void logger_run(struct simulation *simulation, const struct run *run, FILE *file);
