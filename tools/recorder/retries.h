/*
 * After a fault, QEMU runs the rest of the block again. Counting that twice would make a program's
 * references depend on the frames that it was recorded in.
 */
#pragma once

#include "tools/recorder/guest.h"
#include "tools/recorder/trace.h"

/* A run of user instructions that QEMU translated together. It fits in a callback's argument. */
union block {
    struct {
        uintptr_t frame : 18;
        uintptr_t instructions : 10;                 /* QEMU stops at 512 */
        uintptr_t end : sizeof(void *) > 4 ? 16 : 4; /* the low bits of the address after them */
    };
    void *argument;
};

_Static_assert(MAX_FRAMES <= 1 << 18, "a frame's number must fit in a block");

/* Only plugin.c includes this. It is all inline, because it runs for every block. */
static struct {
    uint16_t last_end;
    uint32_t uses, last_frame; /* of the kernel, since the last block started */
} retries;

/* The kernel has brought in a page, or used it for the program. That counts as one reference. */
static inline void retries_note_use(uint32_t frame)
{
    trace_references++;
    retries.uses++;
    retries.last_frame = frame;
}

/* Another space runs now, so the next block is no retry. */
static inline void retries_forget(void)
{
    retries.uses = 0;
}

/*
 * Counts the instructions of a block that starts, unless it is a retry: one that follows a use by
 * the kernel, and ends where the last block did.
 */
static inline void retries_count(union block block)
{
    bool is_retry = retries.uses && block.end == retries.last_end;

    if (retries.uses) {
        /* The access or the fetch that faulted is made again, and counts then. */
        uint32_t made_again = is_retry + (block.frame == retries.last_frame);

        trace_references -= MIN(retries.uses, made_again);
        retries.uses = 0;
    }
    trace_references += is_retry ? 0 : block.instructions;
    retries.last_end = block.end;
}
