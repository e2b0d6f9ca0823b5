/* Brings a page into a locked frame. No page is evicted for it, and no policy hears of it. */
#include "mm/fault/locked_page.h"

#include "mm/fault/fill.h"
#include "mm/fault/mapping.h"
#include "mm/store/swap_cache.h"

static struct frame *lock_private(const struct region *region, vaddr_t address, pte_t source)
{
    struct frame *frame = frame_alloc(FRAME_LOCKED);

    if (!frame)
        return NULL;
    fill_private(frame, region, address, source);
    swap_cache_remove(frame); /* it will not be evicted, so it needs no copy in swap */
    return frame;
}

/* Whoever else mapped the old frame will find the new one at their next fault. */
static struct frame *lock_shared(struct object *object, uint32_t index)
{
    if (pte_kind(object_page(object, index)) == PTE_LOCKED)
        return pte_frame(object_page(object, index));
    if (!object_has_room_for(object, index) || !object_reach(object, index))
        return NULL;

    struct frame *frame = frame_alloc(FRAME_LOCKED);
    if (!frame)
        return NULL;
    fill_from_object(frame, object, index);
    page_discard(object, index);
    object_add_frame(object, index, frame);
    return frame;
}

bool lock_page(struct space *space, const struct region *region, vaddr_t address, pte_t source)
{
    pte_t *entry = page_table_reach(&space->map, address);

    if (!entry)
        return false;

    /* A private page needs no copy as long as it has not been written, and cannot be. */
    bool is_files = source <= PTE_DROPPED && region_object_bytes(region, address) == PAGE_SIZE;
    bool shares = region->is_shared || (is_files && !region_allows(region, true));
    struct frame *frame = shares ? lock_shared(region->object, region_page(region, address))
                                 : lock_private(region, address, source);
    return frame && page_map(space, region, address, entry, frame);
}
