/* Locked pages are always resident, and lie outside the policy's frames and the counters. */
#pragma once

#include "mm/space/space.h"

/*
 * Maps a locked frame at `address`. In a private region it is a copy of the page that `source`
 * describes. In a shared one, the object's page moves to it; and so it does in a read-only one, if
 * `source` is empty or dropped. Returns false if memory runs out.
 */
bool lock_page(struct space *space, const struct region *region, vaddr_t address, pte_t source);
