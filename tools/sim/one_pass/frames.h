/* A row's frames, and what maps them. Each function does what its namesake in mm/fault/ does. */
#pragma once

#include "tools/sim/one_pass/memory.h"

/* A private mapping may not write an object's frame. */
static inline bool page_would_fault(const struct row *row, const struct page *page, bool is_write)
{
    const struct frame *frame = page->entries[row->index].frame;

    return !frame || (is_write && frame->shared && !(page->flags & NOTICE_IS_SHARED));
}

static inline void page_set_lacking(struct page *page, const struct row *row, bool is_write,
                                    bool is_lacking)
{
    uint64_t *word = &page->lacking[is_write][row->index / 64], bit = 1ull << row->index % 64;

    *word = (*word & ~bit) | (is_lacking ? bit : 0);
}

struct frame *frame_alloc(struct row *row, bool is_locked);

void page_make_dirty(struct row *row, struct frame *frame);

/* Carries a write since the row's last fault over to the frame that the page has there. */
void page_note_dirty(struct row *row, const struct page *page);

/* Maps `frame` in place of whatever was there. */
void page_map(struct memory *memory, struct row *row, struct page *page, struct frame *frame);

/* Returns false if anyone else needs the frame as it is. */
bool page_take_over(struct row *row, struct page *page);

/* Releases the frame or slot that the page had. */
void page_replace(struct memory *memory, struct row *row, struct page *page, enum place place);

void object_add_frame(struct row *row, struct object_page *shared, struct frame *frame);
void page_discard(struct row *row, struct object_page *shared);

/* Writes a victim to swap if it is dirty, and frees its frame. */
void page_evict(struct memory *memory, struct row *row, struct frame *victim);

/* Takes a slot of swap, or refuses the whole pass if that may be full. */
void swap_alloc(const struct memory *memory, struct row *row);
