/* Marks regions as locked or not, and moves their pages out of the policy's frames or back. */
#include "kernel/linux/memory/mlock.h"

#include "base/abi/errno.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/study/one_pass/notices.h"
#include "mm/fault/locked_page.h"
#include "mm/fault/mapping.h"
#include "mm/operations/ranges.h"

uint32_t lock_bytes_with(const struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t bytes = region_locked_bytes(&space->regions, 0, KERNEL_BASE);

    for_each_region(region, &space->regions, start, end)
        if (!region->is_locked)
            bytes += region_overlap(region, start, end);
    return bytes;
}

static bool mark_regions(struct space *space, vaddr_t start, vaddr_t end, bool locked)
{
    if (!range_isolate(space, start, end))
        return false;
    for_each_region(region, &space->regions, start, end)
        region->is_locked = locked;
    region_merge(&space->regions, start, end);
    notices_describe_again(space, start, end);
    return true;
}

/* The copy that is to be locked is made from the file's page, which Linux reads in first. */
static void read_original(struct space *space, const struct region *region, vaddr_t address)
{
    if (!region->is_shared && region_allows(region, true) && region_object_bytes(region, address) &&
        object_can_change(region->object))
        file_pages_bring_in(space, region->object, region_page(region, address));
}

static bool lock_if_wanted(struct space *space, const struct region *region, vaddr_t address,
                           enum lock_mode mode)
{
    bool loads = mode == LOCK_AT_ONCE && region_allows(region, false) &&
                 !region_is_past_end(region, address);

    if (loads)
        read_original(space, region, address);

    pte_t *entry = page_table_find(&space->map, address);
    pte_t source = entry ? *entry : PTE_EMPTY;

    notices_of_page(NOTICE_LOCK, loads ? 0 : NOTICE_ONLY_IF_HELD, space, address);
    if (pte_kind(source) == PTE_LOCKED || (pte_kind(source) != PTE_PAGEABLE && !loads))
        return true;
    if (file_pages_is_unwritten(region, address, source))
        source = PTE_EMPTY; /* so that it is locked as it would be after an eviction */
    return lock_page(space, region, address, source);
}

int lock_range(struct space *space, vaddr_t start, vaddr_t end, enum lock_mode mode)
{
    if (lock_bytes_with(space, start, end) > space->lock_limit ||
        !mark_regions(space, start, end, true))
        return -ENOMEM;
    for_each_region(region, &space->regions, start, end)
        for (vaddr_t at = MAX(start, region->start); at < MIN(end, region->end); at += PAGE_SIZE)
            if (!lock_if_wanted(space, region, at, mode))
                return -EAGAIN;
    return 0;
}

/*
 * An unlocked page goes to swap, and so enters the policy's frames the only way: by a fault. An
 * object's page goes there when its last mapping does.
 */
static bool unlock_page(struct space *space, vaddr_t address, pte_t *entry)
{
    struct frame *frame = pte_frame(*entry);
    slot_t slot = frame->object ? NO_SLOT : page_copy_to_swap(frame);

    if (!frame->object && slot == NO_SLOT)
        return false;
    page_replace(space, address, entry, frame->object ? PTE_EMPTY : pte_for_slot(slot));
    return true;
}

int unlock_range(struct space *space, vaddr_t start, vaddr_t end)
{
    pte_t *entry;

    notices_of_range(NOTICE_UNLOCK, NULL, start, end);
    for (vaddr_t at = start; (entry = page_table_next(&space->map, &at, end)); at += PAGE_SIZE)
        if (pte_kind(*entry) == PTE_LOCKED && !unlock_page(space, at, entry))
            return -ENOMEM;
    return mark_regions(space, start, end, false) ? 0 : -ENOMEM;
}
