/*
 * What the kernel shows to tools/recorder, a plugin that watches references from inside QEMU. The
 * plugin reads this straight from the machine's RAM, so every field has the same size on any host.
 */
#pragma once

#include <stdint.h>

/* The physical address of a pointer to the view. It follows the multiboot header. */
#define VIEW_POINTER 0x10000cu
#define VIEW_MAGIC   0x31574946u

/* The pages that the recorder leaves accessible: at least enough for any instruction. */
#define MIN_WINDOW 8
#define MAX_WINDOW 1024

/* An event is a frame's physical address, with these in its low bits. */
#define VIEW_EVENT_WRITE    1u
#define VIEW_EVENT_UNMAPPED 2u /* by read or write, not through a page table */
#define VIEW_EVENT_SWITCH   4u /* with no frame: another space runs */
#define VIEW_EVENT_REMARK   8u /* with no frame: `remark` is a line for the trace */

struct recorder_view {
    uint32_t magic;
    uint32_t is_watched; /* set by the plugin, before the kernel starts */
    uint32_t window_size;
    uint32_t space;     /* the id of the one that runs */
    uint32_t directory; /* the physical address of its page directory */

    /* The frame table: its physical address, and where to look in each descriptor. */
    uint32_t frame_table, descriptor_size;
    uint32_t key_offset, use_offset, pageable_use;

    uint32_t board; /* for one-pass: see one_pass/notice.h */
    char remark[32];
    uint32_t event; /* the plugin sees each store to this word */
};
