/* Under the option zero-page, reads of untouched private memory all see one page of zeros. */
#pragma once

#include "mm/fault/fault.h"

/* Serves the fault and returns true, if it is such a read. */
bool zero_page_map(struct space *space, const struct fault *fault);

/* Whether an entry maps that page. To the core it is still an entry with no frame. */
static inline bool zero_page_is_in(pte_t entry)
{
    return (entry & PTE_PRESENT) && !pte_is_resident(entry);
}

/* Takes it out of a range that may no longer be read. */
void zero_page_unmap(struct space *space, vaddr_t start, vaddr_t end);
