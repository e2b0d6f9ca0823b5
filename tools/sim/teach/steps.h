/* Runs a simulation one reference at a time, and makes a row of a grid for each. */
#pragma once

#include "tools/sim/engine/simulation.h"
#include "tools/sim/teach/grid.h"

#define STEPS_MAX_FRAMES 64

/* What a reference can do to other pages. Each has a column. */
enum fate {
    FATE_EVICTED,
    FATE_READ_AHEAD,
    FATE_WASTED,
    FATE_CLEANED,
    FATES
};

struct page_list {
    struct policy_page *pages;
    uint32_t length;
};

struct steps {
    struct policy_observer observer;
    struct simulation simulation;
    struct grid grid;
    bool is_across;

    /* Which columns there are. */
    uint32_t frames_shown;
    struct page_marks kinds; /* each mark that some page has at the end of the run */
    bool shows_dirty_bits;
    bool shows_fate[FATES];

    struct page_list met[FATES]; /* in the current reference */
    uint64_t waited_ns;          /* before it */
    bool has_read_ahead;         /* so far */
};

/* Afterwards the simulation is at its end, and the grid is complete. */
void steps_make(struct steps *steps, const struct scenario *scenario, const struct run *run,
                bool is_across);
void steps_free(struct steps *steps);
