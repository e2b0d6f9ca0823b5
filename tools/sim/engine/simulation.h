/* One run: a trace, a policy and a number of frames. It plays the part that the kernel plays. */
#pragma once

#include "tools/sim/engine/state.h"

extern const char *const view_names[]; /* by view, and then NULL */

/* Leaves the frames empty, so that an observer can be attached before they are preloaded. */
void simulation_start(struct simulation *simulation, const struct scenario *scenario,
                      const struct run *run);

/* Preloads the frames, and makes every reference and tick. */
void simulation_run(struct simulation *simulation);

/* The same in steps: the preloading, and then ticks while any is due, and references. */
void simulation_preload(struct simulation *simulation);
bool simulation_tick_if_due(struct simulation *simulation);
void simulation_advance(struct simulation *simulation, uint32_t count);

void simulation_free(struct simulation *simulation);

/* Starts a simulation, runs it and frees it, for a caller that wants only the counts. */
struct tally simulation_count(const struct scenario *scenario, struct run run);
