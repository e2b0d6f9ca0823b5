/*
 * What the plugin sends to the one-pass engine, in chunks. Each word of a chunk is one use of a
 * page: the page's address, and flags in the bits below. The uses of one instruction lie together,
 * in their order. The page of code is named only when it changes, or the kernel has done something.
 */
#pragma once

#include "kernel/study/one_pass/notice.h"

#define USE_WRITE     0x800u /* next to the page's number, so that the two make one index */
#define USE_FIRST     0x001u /* of an instruction */
#define USE_CODE      0x002u /* it fetches the instruction; always with USE_FIRST */
#define USE_KERNEL    0x004u /* the instruction is the kernel's, so it needs no page of code */
#define USE_GOES_ON   0x008u /* the same access goes on into the page of the next use */
#define USE_CUT_SHORT 0x010u /* it went on into a forbidden page */

/* No program has this page. A struct notice follows. */
#define NOTICE_MARK  0xfffff000u
#define NOTICE_WORDS (sizeof(struct notice) / sizeof(uint32_t))

#define CHUNK_WORDS 32768
#define CHUNK_SLACK 1024 /* for the last instruction; none makes so many accesses */

struct chunk {
    uint32_t length;
    uint32_t is_watching; /* the program had seen a value that depends on its paging */
    uint32_t words[CHUNK_WORDS + CHUNK_SLACK];
};
