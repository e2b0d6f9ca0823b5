/* The window is replaced first in, first out. */
#include "tools/recorder/window.h"

#include "tools/recorder/trace.h"

struct permit permits[MAX_FRAMES];

static struct place {
    struct page_key key; /* no space has the number 0 */
    uint32_t frame;
} window[MAX_WINDOW];

static uint32_t oldest;

static void hide(struct place place)
{
    if (page_key_equal(permits[place.frame].key, place.key))
        permits[place.frame] = (struct permit){0};
}

/* A page can come back in another frame. But after mremap, two resident pages can have one key. */
static bool is_place_of(struct place place, struct page_key key, uint32_t frame)
{
    return page_key_equal(place.key, key) &&
           (place.frame == frame || !guest_is_pageable(place.frame) ||
            !page_key_equal(guest_key(place.frame), key));
}

static struct place *place_for(struct page_key key, uint32_t frame)
{
    uint32_t size = MIN(guest.view->window_size, (uint32_t)MAX_WINDOW);
    struct place *place = &window[oldest];

    for (uint32_t i = 0; i < size; i++)
        if (is_place_of(window[i], key, frame))
            return &window[i];
    if (++oldest >= size)
        oldest = 0;
    return place;
}

void window_note(uint32_t frame, bool is_write)
{
    struct page_key key = guest_key(frame);
    struct place *place = place_for(key, frame);

    trace_write(key, is_write);
    hide(*place);
    *place = (struct place){key, frame};
    /* After a read, the page's first write is noted too. */
    permits[frame] = (struct permit){key, true, is_write};
}
