/* Changes regions, and their pages to match. No frame is taken here: that waits for a fault. */
#include "mm/operations/ranges.h"

#include "base/abi/core.h"
#include "mm/fault/mapping.h"

int range_check(vaddr_t start, uint32_t size, vaddr_t *end)
{
    if (page_offset(start))
        return -EINVAL;
    *end = page_round_up(start + size);
    return is_user_range(start, size) ? 0 : -ENOMEM;
}

/* How many regions the ends of this range cut in two. */
static uint32_t cuts_needed(const struct space *space, vaddr_t start, vaddr_t end)
{
    const struct region *first = region_find(&space->regions, start);
    const struct region *last = region_find(&space->regions, end);

    return (first && first->start != start) + (last && last->start != end);
}

bool range_isolate(struct space *space, vaddr_t start, vaddr_t end)
{
    /* Asking for no more than is needed lets a program at the limit of regions free some. */
    if (!region_reserve(&space->regions, cuts_needed(space, start, end)))
        return false;
    region_isolate(&space->regions, start, end);
    return true;
}

int range_remove(struct space *space, vaddr_t start, vaddr_t end)
{
    const struct region *first = region_find(&space->regions, start);

    /* Only a hole in the middle of a region leaves more regions than there were. */
    if (first && first->start < start && first->end > end && !region_reserve(&space->regions, 1))
        return -ENOMEM;
    region_isolate(&space->regions, start, end);
    page_unmap_range(space, start, end);
    for_each_region(region, &space->regions, start, end)
        object_release(region->object);
    region_remove(&space->regions, start, end);
    return 0;
}

int range_add(struct space *space, struct region region)
{
    region.is_locked |= space->new_regions_lock != LOCK_NOTHING;
    if (region.is_locked && !space_may_lock(space, region.start, region.end))
        return -EAGAIN;
    if (!region_reserve(&space->regions, 2))
        return -ENOMEM;
    object_share(region.object); /* first, since the old regions may hold its last reference */
    range_remove(space, region.start, region.end);
    region_insert(&space->regions, &region);
    return 0;
}

static void protect_region(struct space *space, struct region *region, unsigned protection)
{
    vaddr_t at = region->start;

    region->protection = protection;
    for (pte_t *entry; (entry = page_table_next(&space->map, &at, region->end)); at += PAGE_SIZE)
        if (pte_is_resident(*entry))
            page_protect(space, region, at, entry);
}

int range_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection)
{
    for_each_region(region, &space->regions, start, end)
        if (region->is_read_only && (protection & PROT_WRITE))
            return -EACCES;
    if (!region_range_is_mapped(&space->regions, start, end) || !range_isolate(space, start, end))
        return -ENOMEM;
    for_each_region(region, &space->regions, start, end)
        protect_region(space, region, protection);
    region_merge(&space->regions, start, end);
    return 0;
}

vaddr_t range_limit(const struct space *space)
{
    return space->stack_floor - STACK_GAP;
}

vaddr_t range_choose_address(struct space *space, vaddr_t hint, uint32_t size)
{
    vaddr_t limit = range_limit(space);

    if (hint >= USER_START && hint <= limit && size <= limit - hint &&
        region_range_is_free(&space->regions, hint, hint + size))
        return hint;
    return region_find_gap(&space->regions, size, limit);
}

void range_set_break(struct space *space, vaddr_t end)
{
    if (end < space->heap_start || end > range_limit(space))
        return;

    vaddr_t old_top = page_round_up(space->heap_end), new_top = page_round_up(end);
    struct region growth = {.start = old_top, .end = new_top, .protection = PROT_READ | PROT_WRITE};

    if (new_top < old_top && range_remove(space, new_top, old_top) < 0)
        return;
    if (new_top > old_top &&
        (!region_range_is_free(&space->regions, old_top, new_top) || range_add(space, growth) < 0))
        return;
    space->heap_end = end;
}
