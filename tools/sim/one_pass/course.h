/*
 * A digest of the course that a program takes, from the time when it first sees a value that
 * depends on its paging. If two runs that saw different values have one digest, those did not
 * matter.
 */
#pragma once

#include <stdbool.h>

#include "tools/recorder/feed_format.h"

/* All zeros is the start. */
struct course {
    bool is_watching;
    uint64_t digest;
    uint32_t code, previous; /* uses */
};

void course_follow(struct course *course, const struct chunk *chunk);
