/* Grows and moves mappings. A resident page keeps the name by which the policy knows it. */
#include "kernel/linux/memory/remap.h"

#include "base/abi/errno.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/storage/transit.h"
#include "mm/fault/mapping.h"
#include "mm/operations/ranges.h"
#include "mm/space/reverse_map.h"

int remap_grow(struct space *space, vaddr_t end, vaddr_t new_end)
{
    struct region *region = region_find(&space->regions, end - PAGE_SIZE);

    if (new_end > range_limit(space) || !region_range_is_free(&space->regions, end, new_end))
        return -ENOMEM;
    region->end = new_end;
    region_merge(&space->regions, end, new_end);
    return 0;
}

/* Every table is made first, so that the move cannot fail half way. */
static bool reach_tables(struct space *space, vaddr_t from, uint32_t size, vaddr_t to)
{
    for (vaddr_t at = from; page_table_next(&space->map, &at, from + size); at += PAGE_SIZE)
        if (!page_table_reach(&space->map, at - from + to))
            return false;
    return true;
}

static void move_entry(struct space *space, vaddr_t from, pte_t *entry, vaddr_t to)
{
    pte_t *moved = page_table_find(&space->map, to);
    pte_t value = *entry;

    page_table_set(&space->map, from, entry, PTE_EMPTY);
    page_table_set(&space->map, to, moved, value);
    if (!pte_is_resident(value))
        return;
    reverse_map_find(pte_frame(value), space, from)->address = to;
    page_protect(space, region_find(&space->regions, to), to, moved);
    /* The sampler looks only in tables that are marked as used. */
    space->map.directory[directory_index(to)] |= value & PTE_ACCESSED;
}

int remap_move(struct space *space, vaddr_t from, uint32_t size, vaddr_t to, uint32_t new_size)
{
    struct region moved = *region_find(&space->regions, from);
    pte_t *entry;

    moved.first_page = region_page(&moved, from);
    moved.start = to;
    moved.end = to + new_size;
    moved.is_stack = false;
    /* The room for regions covers the caller's removal of the old range too. */
    if (!reach_tables(space, from, size, to) || !region_reserve(&space->regions, 5))
        return -ENOMEM;
    range_remove(space, moved.start, moved.end);
    object_share(moved.object);
    region_insert(&space->regions, &moved);
    for (vaddr_t at = from; (entry = page_table_next(&space->map, &at, from + size));
         at += PAGE_SIZE)
        move_entry(space, at, entry, at - from + to);
    transit_hide_range(space, to, to + size);
    notices_post((struct notice){.kind = NOTICE_MOVE,
                                 .first = from / PAGE_SIZE,
                                 .end = (from + size) / PAGE_SIZE,
                                 .number = to / PAGE_SIZE});
    notices_describe_again(space, to, to + size);
    return 0;
}
