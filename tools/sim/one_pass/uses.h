/* Makes the program's uses of pages in all of a worker's rows at once. */
#pragma once

#include "tools/recorder/feed_format.h"
#include "tools/sim/one_pass/memory.h"

/* How far a worker has got in the feed. All zeros is the start. */
struct progress {
    uint64_t words; /* before the present chunk */
    uint32_t code;  /* the last use that named a page of code */
};

void uses_make(struct memory *memory, struct progress *progress, const struct chunk *chunk);
