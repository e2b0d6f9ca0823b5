/*
 * The entry points to the page, read-only, but keeps its kind. So fork copies it, munmap has
 * nothing to free, and the first write is an ordinary fault that fills a frame with zeros.
 */
#include "kernel/study/zero_page.h"

#include "mm/counters.h"

static _Alignas(PAGE_SIZE) uint8_t zeros[PAGE_SIZE];

bool zero_page_map(struct space *space, const struct fault *fault)
{
    vaddr_t address = page_round_down(fault->address);
    const struct region *region = region_find(&space->regions, address);

    if (fault->is_write || !region || !region_allows(region, false) || region->is_locked ||
        region_object_bytes(region, address))
        return false;

    pte_t *entry = page_table_reach(&space->map, address);
    if (!entry || pte_kind(*entry) > PTE_DROPPED)
        return false;
    counter_add(space, COUNT_SOFT_FAULTS, !zero_page_is_in(*entry));
    page_table_set(&space->map, address, entry,
                   kernel_to_physical(zeros) | pte_kind(*entry) | PTE_PRESENT | PTE_USER);
    return true;
}

void zero_page_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    for (pte_t *entry; (entry = page_table_next(&space->map, &start, end)); start += PAGE_SIZE)
        if (zero_page_is_in(*entry))
            page_table_set(&space->map, start, entry, pte_kind(*entry));
}
