/* The window is replaced first in, first out. Lines are those of kernel/study/logs.c. */
#include "tools/recorder/window.h"

#include <err.h>
#include <errno.h>
#include <unistd.h>

#define LONGEST_LINE 24

struct permit permits[MAX_FRAMES];

static struct place {
    struct page_key key; /* no space has the number 0 */
    uint32_t frame;
} window[MAX_WINDOW];

static uint32_t oldest;

static int output;
static char buffer[1 << 16];
static size_t buffered;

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

void trace_start(int descriptor)
{
    output = descriptor;
}

/* As printf's "%0*x" would, in a fraction of its time. */
static void add_hex(uint32_t number, unsigned digits)
{
    while (digits < 8 && number >> 4 * digits)
        digits++;
    while (digits--)
        buffer[buffered++] = "0123456789abcdef"[number >> 4 * digits & 15];
}

void trace_write(struct page_key key, bool is_write)
{
    if (buffered > sizeof(buffer) - LONGEST_LINE)
        trace_flush();
    add_hex(key.space, 1);
    add_hex(key.number, 5);
    add_hex(0, 3);
    buffer[buffered++] = ' ';
    buffer[buffered++] = is_write ? 'W' : 'R';
    buffer[buffered++] = '\n';
}

void trace_flush(void)
{
    for (size_t done = 0; done < buffered;) {
        ssize_t written = write(output, buffer + done, buffered - done);

        if (written < 0 && errno != EINTR) {
            warn("cannot write the trace");
            _exit(2); /* exit() would come back here, for the last lines */
        }
        done += MAX(written, 0);
    }
    buffered = 0;
}
