/*
 * Gives each frame in use a place of its own in the live view, and finds out what happened to it.
 * It looks at the frames afterwards, so the fault path knows nothing of the view.
 */
#pragma once

#include "mm/physical/frame.h"

#define MAX_CELLS 1120u

enum cell_event {
    CELL_QUIET,
    CELL_HIT,
    CELL_FILLED,   /* a free frame got a page */
    CELL_REPLACED, /* its page was evicted for another */
};

struct cell {
    struct frame *frame; /* NULL if free */
    struct page_key key; /* of the page that it held */
    uint64_t last_reported;
    enum cell_event event;
    unsigned age; /* of the event, in updates */
};

/* Forgets every place. */
void cells_reset(void);

/* Brings the first `count` cells up to date, and returns them. */
const struct cell *cells_update(uint32_t count);
