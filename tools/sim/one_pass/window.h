/*
 * Makes the recording that opt needs. It has the entries that tools/recorder would write, so that
 * opt's rows are the same under both engines. To its row, leaving the window is like an eviction.
 */
#pragma once

#include "kernel/study/recorder_view.h"
#include "tools/sim/one_pass/memory.h"
#include "tools/sim/trace/builder.h"

struct window {
    struct window_place {
        struct page_key key; /* no space has the number 0 */
        struct frame *frame;
    } places[MAX_WINDOW];
    uint32_t size, oldest;

    struct builder builder;
    const char *broken_limit; /* if the recording is too long */
};

/* Writes an entry for a page that the row has just been given, and admits it to the window. */
void window_note(struct row *row, struct page *page, bool is_write);

/* The same for a use that faults only because of the window. */
void window_trap(struct row *row, struct page *page, bool is_write);

/* Writes an entry for a use by read or write. */
void window_note_unmapped(struct row *row, const struct frame *frame, bool is_write);
