/* The work behind mlock and munlock. Both skip unmapped parts, and give 0 or a negated errno. */
#pragma once

#include "mm/space/space.h"

/* Pages that cannot be touched, such as those past the end of a file, are skipped. */
int lock_range(struct space *space, vaddr_t start, vaddr_t end, enum lock_mode mode);
int unlock_range(struct space *space, vaddr_t start, vaddr_t end);

/* How many bytes would be locked in all, were this range locked too. */
uint32_t lock_bytes_with(const struct space *space, vaddr_t start, vaddr_t end);
