/* A fault in one row, handled as mm/fault/fault.c handles it. */
#pragma once

#include "tools/sim/one_pass/memory.h"

/* Makes the access possible. The pages that are `needed` in the row are not evicted for it. */
void fault_handle(struct memory *memory, struct row *row, struct page *page, bool is_write);

/* For read and write: makes a page of an object resident without mapping it, and counts a use. */
void fault_use_page(struct memory *memory, struct row *row, struct object_page *shared,
                    bool is_write);

/* Puts the page in a locked frame. */
void fault_lock_page(struct memory *memory, struct row *row, struct page *page);
