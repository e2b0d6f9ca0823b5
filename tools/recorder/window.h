/* The window of kernel/study/recorder.c, kept outside the machine. */
#pragma once

#include "tools/recorder/guest.h"

/* What the kernel's recorder would allow with a frame, while it holds the page called `key`. */
extern struct permit {
    struct page_key key;
    bool may_read, may_write;
} permits[MAX_FRAMES];

/* Whether a reference goes unnoted. This is asked for every one, so it is inline. */
static inline bool window_allows(uint32_t frame, bool is_write)
{
    const struct permit *permit = &permits[frame];

    return (is_write ? permit->may_write : permit->may_read) &&
           page_key_equal(permit->key, guest_key(frame));
}

/* Writes a reference to a pageable frame, and admits its page to the window. */
void window_note(uint32_t frame, bool is_write);
