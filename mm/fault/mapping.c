/* Maps and unmaps single pages. */
#include "mm/fault/mapping.h"

#include "mm/replace/scope.h"
#include "mm/space/reverse_map.h"
#include "mm/store/swap_cache.h"

bool hides_pages;
void (*loss_observer)(struct space *, struct object *, vaddr_t start, vaddr_t end);

/* Another space can reach a frame through a mapping, through an object, or through its slot. */
static bool is_private(const struct frame *frame)
{
    return frame->sharers == 1 && !frame->object && !swap_is_shared(frame->slot);
}

/*
 * Permissions are always worked out again from the region and from who shares the frame. There is
 * no copy-on-write mark that a second fork or an mprotect could lose.
 */
static pte_t permissions(const struct frame *frame, const struct region *region)
{
    if (region->protection == PROT_NONE || (hides_pages && frame->use == FRAME_PAGEABLE))
        return 0;
    if ((region->protection & PROT_WRITE) && (region->is_shared || is_private(frame)))
        return PTE_PRESENT | PTE_USER | PTE_WRITABLE;
    return PTE_PRESENT | PTE_USER;
}

static void set_entry(struct mapping mapping, pte_t value)
{
    page_table_set(&mapping.space->map, mapping.address, mapping_entry(&mapping), value);
}

/* An object keeps the slot of its page, so that it stays one page. Private entries each keep it. */
void page_unmap_everywhere(struct frame *frame, slot_t slot)
{
    struct object *object = frame->object;
    pte_t evicted = slot == NO_SLOT ? PTE_DROPPED : pte_for_slot(slot);

    for (; frame->sharers; reverse_map_remove(frame, &frame->first)) {
        set_entry(frame->first, object ? PTE_DROPPED : evicted);
        if (!object && slot != NO_SLOT)
            swap_share(slot);
    }
    if (object) {
        object_set_page(object, frame->object_index,
                        object_can_change(object) ? evicted : PTE_EMPTY);
        if (slot != NO_SLOT)
            swap_share(slot);
    }
    swap_cache_remove(frame);
    frame_free(frame);
}

static void give_up_frame(struct frame *frame)
{
    if (frame->use == FRAME_PAGEABLE)
        scope_remove(frame);
    page_unmap_everywhere(frame, NO_SLOT);
}

slot_t page_copy_to_swap(const struct frame *frame)
{
    slot_t slot = swap_alloc();

    if (slot != NO_SLOT)
        swap_write(slot, frame_contents(frame));
    return slot;
}

/*
 * An object's page outlives its mappings. If it was locked it goes to swap, should there be room.
 */
static void keep_unmapped(struct frame *frame)
{
    slot_t slot = frame->use == FRAME_LOCKED ? page_copy_to_swap(frame) : NO_SLOT;

    if (frame->use == FRAME_PAGEABLE)
        frame->owner->may_own_unmapped = true;
    if (slot != NO_SLOT)
        page_unmap_everywhere(frame, slot);
    swap_release(slot);
}

/* `space` is about to stop mapping a frame through `entry`. */
static void release_frame(struct space *space, vaddr_t address, pte_t entry)
{
    struct frame *frame = pte_frame(entry);

    reverse_map_remove(frame, reverse_map_find(frame, space, address));
    page_note_dirty(frame, entry); /* nothing else may know that it was written */
    if (frame->sharers) {
        if (frame->use == FRAME_PAGEABLE && frame->owner == space)
            scope_change_owner(frame, reverse_map_oldest(frame));
    } else if (frame->object && object_can_change(frame->object)) {
        keep_unmapped(frame);
    } else {
        give_up_frame(frame);
    }
}

static void release(struct space *space, vaddr_t address, pte_t entry)
{
    if (pte_is_resident(entry))
        release_frame(space, address, entry);
    else if (pte_kind(entry) == PTE_SWAPPED)
        swap_release(pte_slot(entry));
}

bool page_map(struct space *space, const struct region *region, vaddr_t address, pte_t *entry,
              struct frame *frame)
{
    if (!reverse_map_add(frame, space, address))
        return false;
    release(space, address, *entry); /* first, or the entry would count as a sharer of the slot */
    page_table_set(&space->map, address, entry, pte_for_frame(frame) | permissions(frame, region));
    return true;
}

void page_protect(struct space *space, const struct region *region, vaddr_t address, pte_t *entry)
{
    page_table_set(&space->map, address, entry,
                   (*entry & ~PTE_PERMISSIONS) | permissions(pte_frame(*entry), region));
}

bool page_take_over(struct frame *frame)
{
    if (frame->sharers > 1 || (frame->object && object_can_change(frame->object)))
        return false;
    if (frame->object)
        object_set_page(frame->object, frame->object_index, PTE_EMPTY);
    frame->object = NULL;
    if (swap_is_shared(frame->slot))
        page_make_dirty(frame); /* the others keep the slot */
    return true;
}

void page_replace(struct space *space, vaddr_t address, pte_t *entry, pte_t value)
{
    release(space, address, *entry);
    page_table_set(&space->map, address, entry, value);
}

void page_unmap_range(struct space *space, vaddr_t start, vaddr_t end)
{
    if (loss_observer)
        loss_observer(space, NULL, start, end);
    for (pte_t *entry; (entry = page_table_next(&space->map, &start, end)); start += PAGE_SIZE)
        page_replace(space, start, entry, PTE_EMPTY);
}

void page_discard(struct object *object, uint32_t index)
{
    pte_t page = object_page(object, index);

    if (page == PTE_EMPTY)
        return;
    if (pte_is_resident(page))
        give_up_frame(pte_frame(page));
    else if (pte_kind(page) == PTE_SWAPPED)
        swap_release(pte_slot(page));
    object_set_page(object, index, PTE_EMPTY);
}

void object_release(struct object *object)
{
    if (!object || --object->references > 0)
        return;
    if (loss_observer)
        loss_observer(NULL, object, 0, 0);
    for (uint32_t index = 0; index < object->page_count; index++)
        page_discard(object, index);
    object_free(object);
}
