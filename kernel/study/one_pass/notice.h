/*
 * What the kernel tells the one-pass engine: see docs/sweeps.md. A notice says what the program has
 * done to its memory, and never what is resident, since that differs from one row to the next.
 * QEMU's plugin reads it from the machine's RAM, so every field has the same size on any host.
 */
#pragma once

#include <stdint.h>

enum notice_kind {
    NOTICE_NONE,
    NOTICE_START, /* `number` is the size of swap */
    NOTICE_END,   /* `number` is the program's instructions, in thousands */

    /* About the program's page `first`. */
    NOTICE_DESCRIBE, /* what its region says of it; `number` is the space's id */
    NOTICE_POPULATE, /* it is brought in as by a fault, but not touched */
    NOTICE_LOCK,
    NOTICE_SHARED_CODE, /* from the plugin: it is being run, if no other page with its frame is */

    /* About the program's pages from `first` up to `end`. */
    NOTICE_UNMAP,
    NOTICE_UNLOCK,
    NOTICE_MOVE,        /* to the page `number` and those after it */
    NOTICE_CUT,         /* their file has become too short for them */
    NOTICE_DROP_COPIES, /* their file can now change, so unchanged copies of its pages go */

    /* About an object's pages from `first` up to `end`. */
    NOTICE_USE, /* by read or write */
    NOTICE_RESERVE,
    NOTICE_DISCARD,
    NOTICE_FREE, /* the object is gone too */

    /* For the plugin alone. `number` is the address of the instruction that faulted, or 0. */
    NOTICE_RETRY,    /* it will start again */
    NOTICE_STRADDLE, /* it touched the page `first`, and went on into one that is forbidden */
    NOTICE_WATCHING, /* the program has seen a value that depends on its paging */
};

enum notice_flag {
    NOTICE_WRITE = 1,
    NOTICE_ONLY_IF_HELD = 2, /* no use of an empty page; no locking of one that is not resident */
    NOTICE_CAN_CHANGE = 4,   /* the object can */

    /* The page's region. */
    NOTICE_IS_SHARED = 8,
    NOTICE_IS_WRITABLE = 16,
    NOTICE_IS_CODE = 32,
    NOTICE_IS_LOCKED = 64,
    NOTICE_IS_WHOLE = 128, /* the object supplies all of the page */
};

struct notice {
    uint32_t kind, flags;
    uint32_t first, end, number;
    uint32_t object, base_size; /* its id, or 0; and how many of its bytes the initrd has */
    uint32_t index;             /* of the object's page that the program's page shows */
    char area[12];              /* of that page, for the event log */
};

struct notice_board {
    uint32_t bell;                 /* a function that the kernel calls when a notice is ready */
    uint32_t copy_start, copy_end; /* the only kernel code that touches a program's pages */
    uint32_t loader_start, loader_end;
    uint32_t sharers_offset, address_offset; /* in a frame's descriptor */
    struct notice notice;
};
