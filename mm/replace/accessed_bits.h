/*
 * Tuning, which a reader of the sampler can pass over. accessed_in_group() returns a word whose
 * bit i is the accessed bit of a group's entry i. A plain loop would give the same word.
 */
#pragma once

#include "mm/space/page_table.h"

#define STRIP_ENTRIES 8 /* a group is read in strips of so many */

/* One test for a whole strip, because nearly all bits are clear. */
static inline bool any_accessed(const pte_t *strip)
{
    pte_t all = 0;

#pragma GCC unroll 8
    for (unsigned i = 0; i < STRIP_ENTRIES; i++)
        all |= strip[i];
    return all & PTE_ACCESSED;
}

/*
 * Bit i is the accessed bit of entry i. Arithmetic is faster than a branch for each entry. Without
 * `volatile`, the compiler would make any_accessed() save each entry that it reads for this.
 */
static inline uint32_t accessed_in_strip(const volatile pte_t *strip)
{
    uint32_t bits = 0;

#pragma GCC unroll 8
    for (unsigned i = STRIP_ENTRIES; i-- > 0;)
        bits = 2 * bits + (strip[i] & PTE_ACCESSED);
    return bits / PTE_ACCESSED;
}

static inline uint32_t accessed_in_group(const pte_t *group)
{
    uint32_t bits = 0;

#pragma GCC unroll 4
    for (unsigned first = 0; first < GROUP_ENTRIES; first += STRIP_ENTRIES)
        if (__builtin_expect(any_accessed(&group[first]), false))
            bits |= accessed_in_strip(&group[first]) << first;
    return bits;
}
