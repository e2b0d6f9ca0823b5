/* Nothing is counted while pages come and go, so that a fault pays nothing for /proc. */
#include "kernel/linux/procfs/census.h"

#include "mm/space/reverse_map.h"

enum page_kind census_kind_of(const struct frame *frame)
{
    if (!frame->object)
        return PAGE_ANONYMOUS;
    return frame->object->kind >= OBJECT_FILE ? PAGE_OF_SHARED_MEMORY : PAGE_OF_FILE;
}

/* Whether the page would have to be written to swap before its frame could be freed. */
static bool is_dirty(struct frame *frame)
{
    if (frame->use == FRAME_LOCKED)
        return census_kind_of(frame) != PAGE_OF_FILE;
    if (frame->page.dirty || census_kind_of(frame) == PAGE_OF_FILE)
        return frame->page.dirty;
    for_each_mapping(mapping, frame)
        if (*mapping_entry(mapping) & PTE_DIRTY)
            return true;
    return false;
}

static void count_resident(struct census *census, const struct region *region, pte_t entry)
{
    struct frame *frame = pte_frame(entry);
    uint32_t share = WHOLE_PAGE / frame->sharers;
    bool dirty = is_dirty(frame);

    census->resident++;
    census->of_kind[census_kind_of(frame)]++;
    census->referenced += (entry & PTE_ACCESSED) != 0;
    if (frame->sharers > 1)
        ++*(dirty ? &census->shared_dirty : &census->shared_clean);
    else
        ++*(dirty ? &census->private_dirty : &census->private_clean);
    census->share += share;
    census->share_of_kind[census_kind_of(frame)] += share;
    census->dirty_share += dirty ? share : 0;
    census->locked_share += region->is_locked ? share : 0;
}

/* The slot of an object's page is in the object. It counts unless the space has its own copy. */
static uint32_t swapped_in_object(const struct space *space, const struct region *region)
{
    uint32_t count = 0;

    for (vaddr_t at = region->start;
         at < region->end && region_page(region, at) < region->object->used_end; at += PAGE_SIZE) {
        const pte_t *entry = page_table_find(&space->map, at);
        bool has_copy = entry && (pte_is_resident(*entry) || pte_kind(*entry) == PTE_SWAPPED);
        pte_t page = object_page(region->object, region_page(region, at));

        count += !has_copy && pte_kind(page) == PTE_SWAPPED;
    }
    return count;
}

static void count_region(struct census *census, const struct space *space,
                         const struct region *region)
{
    const pte_t *entry;

    for (vaddr_t at = region->start; (entry = page_table_next(&space->map, &at, region->end));
         at += PAGE_SIZE) {
        if (pte_is_resident(*entry))
            count_resident(census, region, *entry);
        census->swapped += pte_kind(*entry) == PTE_SWAPPED;
    }
    if (region->object)
        census->swapped_in_objects += swapped_in_object(space, region);
}

struct census census_take(const struct space *space, vaddr_t start, vaddr_t end)
{
    struct census census = {0};

    if (space)
        for_each_region(region, &space->regions, start, end)
            count_region(&census, space, region);
    return census;
}
