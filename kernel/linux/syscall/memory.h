/* What mmap does, for the other call that makes a mapping. */
#pragma once

#include "mm/space/region.h"

/* Maps a region that has its object. The flags are mmap's. Returns the address or a negated errno.
 */
int memory_map(struct region region, vaddr_t address, uint32_t size, uint32_t flags);
