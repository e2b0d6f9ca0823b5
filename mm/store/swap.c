/* The slot allocator. */
#include "mm/store/swap.h"

#include "base/log.h"
#include "mm/physical/kmem.h"
#include "mm/store/ramdisk.h"

static uint8_t *references; /* by slot; each address space holds at most one */

/* Slots that were used before are taken first, newest first: they are likely to be in cache. */
static slot_t *freed;
static uint32_t freed_count;
static slot_t highest_used;

bool swap_init(void)
{
    references = kmem_alloc(swap_size() + 1);
    freed = kmem_alloc((swap_size() + 1) * sizeof(slot_t));
    return references && freed;
}

slot_t swap_alloc(void)
{
    if (swap_used() == swap_size())
        return NO_SLOT;

    slot_t slot = freed_count ? freed[--freed_count] : ++highest_used;
    references[slot] = 1;
    return slot;
}

void swap_share(slot_t slot)
{
    ASSERT(references[slot] > 0 && references[slot] < UINT8_MAX);
    references[slot]++;
}

void swap_release(slot_t slot)
{
    if (slot == NO_SLOT)
        return;
    ASSERT(references[slot] > 0);
    if (--references[slot] == 0)
        freed[freed_count++] = slot;
}

bool swap_is_shared(slot_t slot)
{
    return references[slot] > 1;
}

void swap_write(slot_t slot, const void *page)
{
    ramdisk_write(slot - 1, page);
}

void swap_read(slot_t slot, void *page)
{
    ramdisk_read(slot - 1, page);
}

uint32_t swap_size(void)
{
    return ramdisk_size();
}

uint32_t swap_used(void)
{
    return highest_used - freed_count;
}
