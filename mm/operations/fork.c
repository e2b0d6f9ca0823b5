/*
 * The sharing half of copy-on-write. The copying half is an ordinary fault: see mm/fault/fault.c.
 */
#include "mm/operations/fork.h"

#include "mm/fault/locked_page.h"
#include "mm/fault/mapping.h"
#include "mm/operations/lifetime.h"
#include "mm/store/swap.h"

/* Gives the child the page that `from`, an entry of the parent's, describes. */
static bool share_page(struct space *parent, struct space *child, vaddr_t address, pte_t *from)
{
    const struct region *region = region_find(&parent->regions, address);
    pte_t *to = page_table_reach(&child->map, address);

    if (!to)
        return false;
    if (pte_kind(*from) == PTE_LOCKED && !pte_frame(*from)->object)
        return lock_page(child, region, address, *from);
    if (pte_is_resident(*from)) {
        /* With a second sharer, both entries come out read-only, unless the region is shared. */
        if (!page_map(child, region, address, to, pte_frame(*from)))
            return false;
        page_protect(parent, region, address, from);
        return true;
    }
    if (pte_kind(*from) == PTE_SWAPPED)
        swap_share(pte_slot(*from));
    page_table_set(&child->map, address, to, *from);
    return true;
}

/* Does that for every entry that is not empty. Returns false if memory runs out. */
static bool share_pages(struct space *parent, struct space *child)
{
    pte_t *entry;

    for (vaddr_t at = 0; (entry = page_table_next(&parent->map, &at, KERNEL_BASE)); at += PAGE_SIZE)
        if (!share_page(parent, child, at, entry))
            return false;
    return true;
}

struct space *fork_space(struct space *parent, struct counters *counters)
{
    struct space *child = space_create(counters, STACK_TOP - parent->stack_floor, NULL);

    if (!child)
        return NULL;
    child->lock_limit = parent->lock_limit;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    if (!region_copy_list(&child->regions, &parent->regions) || !share_pages(parent, child)) {
        space_destroy(child);
        return NULL;
    }
    return child;
}
