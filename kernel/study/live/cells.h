/*
 * Gives each frame in use a place of its own in the live view, and finds out what happened to it.
 * It looks at the frames afterwards, so the fault path knows nothing of the view. Only what leaves
 * no trace in a frame has to be announced.
 */
#pragma once

#include "mm/physical/frame.h"

#define MAX_CELLS 1120u

enum cell_event {
    CELL_QUIET,
    CELL_HIT,
    CELL_FILLED,   /* a free frame got a page */
    CELL_REPLACED, /* its page was evicted for another */
    CELL_WAITING,  /* its page was read ahead, and has not been used yet */
    CELL_FIRST_USED,
    CELL_WASTED, /* its waiting page was given up */
    CELL_CLEANED,
};

struct cell {
    struct frame *frame; /* NULL if free */
    struct page_key key; /* of the page that it held */
    uint64_t last_reported;
    enum cell_event event, announced; /* the latter since the last update */
    unsigned age;                     /* of the event, in updates */
};

/* Forgets every place. */
void cells_reset(void);

/* Announces an event, which the next update shows. */
void cells_announce(const struct policy_page *page, enum cell_event event);

/* Brings the first `count` cells up to date, and returns them. */
const struct cell *cells_update(uint32_t count);
