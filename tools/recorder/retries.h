/*
 * After a fault, QEMU runs the rest of the block again. Counting that twice would make a program's
 * references depend on the frames that it was recorded in.
 */
#pragma once

#include "tools/recorder/guest.h"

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

/* The kernel has brought in a page, or used it for the program. That counts as one reference. */
void retries_note_use(uint32_t frame);

/* Another space runs now, so the next block goes on with nothing. */
void retries_forget(void);

/* Counts the instructions of a block that starts, unless it only goes on with the last one. */
void retries_count(union block block);
