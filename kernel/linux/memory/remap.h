/* The work behind mremap. No page is copied or faulted in: only entries move. */
#pragma once

#include "mm/space/space.h"

/* Both take a range within one region, and return 0 or a negated errno. */

/* Lengthens the mapping that ends at `end`, if the addresses up to `new_end` are free. */
int remap_grow(struct space *space, vaddr_t end, vaddr_t new_end);

/*
 * Makes a mapping of `new_size` bytes at `to`, in place of what was there, and moves the pages of
 * `size` bytes at `from` to its start. The old range is left mapped, with no pages.
 */
int remap_move(struct space *space, vaddr_t from, uint32_t size, vaddr_t to, uint32_t new_size);
