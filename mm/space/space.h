/* An address space. Its regions say what may be at each address; its page table says what is. */
#pragma once

#include "base/abi/counters.h"
#include "mm/space/page_table.h"
#include "mm/space/region.h"

/*
 * Two more than there can be processes: exec builds a new space before it frees the old, and one
 * is space_of_nobody().
 */
#define MAX_SPACES 130

#define STACK_TOP           KERNEL_BASE
#define DEFAULT_STACK_LIMIT (8 * MIB)

/* Kept free below the stack's limit, so that an overflow faults and is recognised. */
#define STACK_GAP MIB

#define LOCK_LIMIT (8 * MIB) /* for each address space, unless its process changes that */

enum lock_mode {
    LOCK_NOTHING,
    LOCK_AT_ONCE,
    LOCK_ON_FAULT, /* pages that are not resident are locked when they are touched */
};

struct space {
    uint32_t id; /* never reused; 0 in an unused entry */
    struct link link;
    struct region_list regions;
    vaddr_t heap_start, heap_end;    /* the end is the program break, on any byte */
    vaddr_t stack_floor;             /* the stack may grow down to here */
    uint32_t lock_limit;             /* in bytes */
    enum lock_mode new_regions_lock; /* set by mlockall(MCL_FUTURE) */
    struct space *next_to_sample;    /* of those that have run since the last sample */
    bool may_own_unmapped;     /* it may be charged for pages of objects that it does not map */
    struct counters *counters; /* its process's */
    struct page_table map;
};

/* Takes an entry of the table of spaces, cleared and with a new id; or gives one back. */
struct space *space_alloc(void);
void space_free(struct space *space);

/*
 * It owns the pages of files whose users have gone. It has no tables, and never runs. Its counters
 * are those of the running process, for whose sake such a page is evicted.
 */
struct space *space_of_nobody(void);

/* Below MAX_SPACES, and different for each space that exists. */
unsigned space_index(const struct space *space);
struct space *space_at(unsigned index);

/* The spaces of processes, oldest first. */
struct space *space_first(void);
struct space *space_next(const struct space *space);

/* Whether the space would still be within its limit if all of this range were locked. */
bool space_may_lock(const struct space *space, vaddr_t start, vaddr_t end);

/* Extends the stack down to an unmapped page, if its limit allows. Returns it, or NULL. */
const struct region *space_grow_stack(struct space *space, vaddr_t address);
