/* Changes what an address space holds: the work behind mmap2, munmap, mprotect and brk. */
#pragma once

#include "mm/space/space.h"

/*
 * Checks that a program's range starts on a page and lies below the kernel, and gives its end.
 * Returns 0, -EINVAL or -ENOMEM.
 */
int range_check(vaddr_t start, uint32_t size, vaddr_t *end);

/* Ranges are whole pages of user addresses. Those that return int give 0 or a negated errno. */

/* Adds a region in place of whatever its range held. It takes a reference to its object. */
int range_add(struct space *space, struct region region);
int range_remove(struct space *space, vaddr_t start, vaddr_t end);
int range_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection);

/* Splits regions so that none crosses the ends of a range. Returns false if memory runs out. */
bool range_isolate(struct space *space, vaddr_t start, vaddr_t end);

/* Mappings and the heap stay below this, unless the program names the address. */
vaddr_t range_limit(const struct space *space);

/* Where a new mapping of `size` bytes can go: at `hint` if that is free. 0 if nowhere. */
vaddr_t range_choose_address(struct space *space, vaddr_t hint, uint32_t size);

/* Moves the end of the heap, or leaves it where it was if it cannot. */
void range_set_break(struct space *space, vaddr_t end);
