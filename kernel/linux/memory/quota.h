/* The limits on the size of the current process's mappings: RLIMIT_AS and RLIMIT_DATA. */
#pragma once

#include "base/abi/limits.h"
#include "mm/space/region.h"

/* Whether a region counts against a limit, and how much of a range does. */
bool quota_counts(unsigned limit, const struct region *region);
uint32_t quota_bytes(unsigned limit, vaddr_t start, vaddr_t end);

/* Whether the process would be within a limit if it grew by so many bytes. */
bool quota_allows(unsigned limit, int64_t growth);
