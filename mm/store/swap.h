/* Swap slots. Each holds one page, and counts the entries and frames that refer to it. */
#pragma once

#include "mm/types.h"

/* Makes a slot of each block of the RAM disk. Returns false if there is no memory for the
 * bookkeeping. */
bool swap_init(void);

/* Returns an unused slot with one reference, or NO_SLOT if swap is full. */
slot_t swap_alloc(void);

/* Adds a reference. */
void swap_share(slot_t slot);

/* Drops a reference; the last one frees the slot. NO_SLOT is allowed. */
void swap_release(slot_t slot);

/* Whether more than one entry or frame refers to it. NO_SLOT is allowed. */
bool swap_is_shared(slot_t slot);

void swap_write(slot_t slot, const void *page);
void swap_read(slot_t slot, void *page);

uint32_t swap_size(void);
uint32_t swap_used(void);
