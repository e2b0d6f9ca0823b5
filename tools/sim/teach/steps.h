/* Runs a simulation one reference at a time, and makes a row of a grid for each. */
#pragma once

#include "tools/sim/engine/simulation.h"
#include "tools/sim/teach/grid.h"

#define STEPS_MAX_FRAMES 64

struct steps {
    struct policy_observer observer;
    struct simulation simulation;
    struct grid grid;
    bool is_across;

    /* Which columns there are. */
    uint32_t frames_shown;
    struct page_marks kinds; /* each mark that some page has at the end of the run */
    bool shows_dirty_bits;

    struct policy_page *victims; /* of the current reference */
    uint32_t victim_count;
};

/* Afterwards the simulation is at its end, and the grid is complete. */
void steps_make(struct steps *steps, const struct scenario *scenario, const struct run *run,
                bool is_across);
void steps_free(struct steps *steps);
