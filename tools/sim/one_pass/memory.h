/*
 * The program's memory, as one worker sees it. What the program does to a page is the same in all
 * the worker's rows, and is kept once. Where the page lies is kept for each row, in an entry.
 */
#pragma once

#include "base/layout.h"
#include "kernel/study/one_pass/notice.h"
#include "tools/sim/one_pass/row.h"

#define USER_PAGES (KERNEL_BASE / PAGE_SIZE)
#define MAX_AREAS  16

/* As enum pte_kind, in mm/physical/entry.h. */
enum place {
    EMPTY,
    DROPPED,
    SWAPPED,
    PAGEABLE,
    LOCKED,
};

struct row_entry {
    struct frame *frame;     /* NULL unless the page is PAGEABLE or LOCKED */
    uint64_t place : 3;      /* an enum place */
    uint64_t mapped_at : 61; /* an epoch; an earlier touch set the bits of another entry */
};

struct frame {
    struct policy_page page;
    union {
        struct page *owner; /* the one page that maps it, if it is private */
        struct frame *next_free;
    };
    struct object_page *shared; /* whose page it holds, or NULL if that is a private one */
    uint32_t sharers;
    bool is_locked, has_slot;
    bool may_read, may_write; /* without a new entry in the recording: see window.h */
};

struct object {
    uint32_t id, base_size;
    bool can_change;
    struct object_page **pages; /* NULL for one that nothing has used */
    uint32_t page_count;
};

struct object_page {
    struct object *object;
    uint32_t index;
    struct page *users; /* the pages that show it, or began as copies of it */
    struct row_entry entries[];
};

struct page {
    /* The epochs of its last touch and its last write, and its place in the order of touches. */
    uint64_t touched, written;
    struct page *older, *newer;
    uint64_t *lacking[2]; /* a bit for each row in which a read, or a write, would fault */

    uint32_t number, flags; /* those of its latest description */
    bool was_writable;
    const char *area;
    struct object_page *source; /* or NULL, if it starts as zeros */
    struct page *next_user;
    struct row_entry entries[];
};

struct memory {
    struct row **rows;
    unsigned row_count, set_words;
    uint64_t *active; /* a bit for each row that has not been given up */

    /*
     * An epoch ends at any row's fault, and at any notice. So a use that was made before in this
     * epoch can neither fault nor set a new bit, in any row. That is true of most uses.
     */
    uint64_t epoch;
    uint64_t *used_at; /* the epoch, for each page's number times two, plus one for a write */

    struct page **pages; /* by number */
    struct page *ring;   /* no page: its `older` is the page that was touched last */
    void *objects;       /* a tree, for tsearch() */
    uint32_t space, swap_size;
    char areas[MAX_AREAS][sizeof(((struct notice *)0)->area)];
};

void memory_start(struct memory *memory, struct row **rows, unsigned row_count);

/* The object that a notice names, with the facts that it gives. */
struct object *memory_object(struct memory *memory, const struct notice *notice);
struct object_page *memory_object_page(struct memory *memory, struct object *object,
                                       uint32_t index);

/* Makes the page that a notice describes, or brings it up to date. */
void memory_describe(struct memory *memory, const struct notice *notice);

/* No row may still have the page in a frame or in swap. */
void memory_forget_page(struct memory *memory, struct page *page);
void memory_forget_object(struct memory *memory, struct object *object);

/* Puts a page first in the order of touches. */
static inline void memory_touch(struct memory *memory, struct page *page)
{
    struct page *ring = memory->ring;

    page->older->newer = page->newer;
    page->newer->older = page->older;
    page->older = ring->older;
    page->newer = ring;
    ring->older->newer = page;
    ring->older = page;
    page->touched = memory->epoch;
}
