/* Demand paging: a page gets a frame when it is touched, and not before. */
#include "mm/fault/fault.h"

#include "mm/counters.h"
#include "mm/fault/fill.h"
#include "mm/fault/locked_page.h"
#include "mm/fault/mapping.h"
#include "mm/fault/reclaim.h"
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"
#include "mm/store/swap_cache.h"

/* Takes one of the M frames for the page called `key`. Returns NULL if swap is too full. */
static struct frame *take_frame(struct space *space, const struct fault *fault, struct page_key key)
{
    /* The policy hears what was used since the last fault, and then of this one. */
    sampler_collect(fault->instruction);
    scope_fault(space, key);

    while (!scope_has_room(space))
        if (!reclaim_for_fault(space, fault))
            return NULL;

    struct frame *frame = frame_alloc(FRAME_PAGEABLE);
    frame->page.key = key;
    frame->owner = space;
    return frame;
}

/* The frame is filled: the policy gets it. This is what the counters call a fault. */
static void hand_to_policy(struct frame *frame, enum counter source, bool is_refault)
{
    scope_arrive(frame, is_refault);
    counter_add(frame->owner, COUNT_FAULTS, 1);
    counter_add(frame->owner, source, 1);
    counter_add(frame->owner, COUNT_REFAULTS, is_refault);
}

static struct page_key key_in(const struct space *space, vaddr_t address)
{
    return (struct page_key){space->id, address >> PAGE_SHIFT};
}

/* Brings in a page that belongs to this space, and maps it. */
static enum fault_result bring_in_private(struct space *space, const struct fault *fault,
                                          const struct region *region, pte_t *entry)
{
    vaddr_t address = page_round_down(fault->address);
    bool is_refault = pte_was_evicted(*entry) && !page_in_frame(*entry);
    struct frame *frame = take_frame(space, fault, key_in(space, address));

    if (!frame)
        return FAULT_NO_SWAP;

    /* The entry is read only now: the victim may have been the shared page to be copied. */
    enum counter source = fill_private(frame, region, address, *entry);
    page_map(space, region, address, entry, frame);
    if (fault->is_write && !(*entry & PTE_WRITABLE) && page_take_over(frame))
        page_protect(space, region, address, entry);
    hand_to_policy(frame, source, is_refault);
    return FAULT_HANDLED;
}

/* Brings in a page that belongs to an object. `entry` is the one that faulted, if any did. */
static enum fault_result bring_in_shared(struct space *space, const struct fault *fault,
                                         struct object *object, uint32_t index, pte_t entry)
{
    struct page_key key = object_key(object, index, key_in(space, fault->address));
    bool is_refault = object_was_evicted(object, index, entry);

    if (!object_has_room_for(object, index))
        return FAULT_FILES_FULL;
    if (!object_reach(object, index))
        return FAULT_NO_MEMORY;

    struct frame *frame = take_frame(space, fault, key);
    if (!frame)
        return FAULT_NO_SWAP;
    hand_to_policy(frame, fill_shared(frame, object, index), is_refault);
    return FAULT_HANDLED;
}

/* A soft fault: another space, or read or write, has brought the page in already. */
static enum fault_result map_resident(struct space *space, const struct region *region,
                                      vaddr_t address, pte_t *entry, struct frame *frame)
{
    if (!page_map(space, region, address, entry, frame))
        return FAULT_NO_MEMORY;
    if (frame->owner == space_of_nobody())
        scope_change_owner(frame, space);
    counter_add(space, COUNT_SOFT_FAULTS, 1);
    return FAULT_HANDLED;
}

static enum fault_result map_object_page(struct space *space, const struct fault *fault,
                                         const struct region *region, pte_t *entry)
{
    vaddr_t address = page_round_down(fault->address);
    uint32_t index = region_page(region, address);
    pte_t page = object_page(region->object, index);

    if (pte_is_resident(page))
        return map_resident(space, region, address, entry, pte_frame(page));

    enum fault_result result = bring_in_shared(space, fault, region->object, index, *entry);
    if (result == FAULT_HANDLED)
        page_map(space, region, address, entry, pte_frame(object_page(region->object, index)));
    return result;
}

/*
 * Whether a page that this space has no copy of can be the object's own. A program's data is nearly
 * always written. If its file cannot change, it is copied at the first touch, which saves a fault.
 */
static bool can_use_object_page(const struct region *region, const struct fault *fault)
{
    if (region->is_shared)
        return true;
    if (fault->is_write || region_object_bytes(region, fault->address) < PAGE_SIZE)
        return false;
    return object_can_change(region->object) || !(region->protection & PROT_WRITE);
}

/* Whether the entry has a frame in which the access can go on, once it has the permission. */
static bool keeps_its_frame(const struct region *region, pte_t entry, bool is_write)
{
    /* A write to a shared frame needs a copy, unless the other sharers have gone meanwhile. */
    return pte_is_resident(entry) &&
           (!is_write || region->is_shared || page_take_over(pte_frame(entry)));
}

/*
 * The five cases of a fault that the region allows, in the order in which they are tried:
 *
 *     the page is                          so it is                     and counted as
 *     in a frame that this access may use  given the permission         nothing
 *     in a locked region                   put in a locked frame        nothing
 *     in another space's frame, and read   mapped here too              a soft fault
 *     an object's, and can stay so         mapped, if need be read      a fault, or a soft one
 *     anywhere else                        brought into a new frame     a fault
 */
static enum fault_result provide_page(struct space *space, const struct fault *fault,
                                      const struct region *region, pte_t *entry)
{
    vaddr_t address = page_round_down(fault->address);
    struct frame *frame = page_in_frame(*entry);

    if (keeps_its_frame(region, *entry, fault->is_write)) {
        page_protect(space, region, address, entry);
        return FAULT_HANDLED;
    }
    if (region->is_locked)
        return lock_page(space, region, address, *entry) ? FAULT_HANDLED : FAULT_NO_MEMORY;
    if (frame && !fault->is_write)
        return map_resident(space, region, address, entry, frame);
    if (pte_kind(*entry) != PTE_SWAPPED && can_use_object_page(region, fault))
        return map_object_page(space, fault, region, entry);
    return bring_in_private(space, fault, region, entry);
}

static enum fault_result why_unmapped(const struct space *space, vaddr_t address)
{
    bool in_gap = address < space->stack_floor && address >= space->stack_floor - STACK_GAP;

    return in_gap ? FAULT_STACK_OVERFLOW : FAULT_UNMAPPED;
}

enum fault_result fault_handle(struct space *space, const struct fault *fault)
{
    vaddr_t address = page_round_down(fault->address);
    const struct region *region = region_find(&space->regions, address);

    if (!region)
        region = space_grow_stack(space, address);
    if (!region)
        return why_unmapped(space, address);
    if (!region_allows(region, fault->is_write))
        return FAULT_FORBIDDEN;
    if (region_is_past_end(region, address))
        return FAULT_PAST_END;

    pte_t *entry = page_table_reach(&space->map, address);
    if (!entry)
        return FAULT_NO_MEMORY;
    return provide_page(space, fault, region, entry);
}

enum fault_result fault_use_page(struct space *space, struct object *object, uint32_t index,
                                 bool is_write)
{
    pte_t page = object_page(object, index);
    enum fault_result result = FAULT_HANDLED;

    space->may_own_unmapped = true;
    if (pte_kind(page) == PTE_PAGEABLE)
        scope_accessed(space, pte_frame(page)); /* there is no entry whose bit the CPU could set */
    else if (pte_kind(page) != PTE_LOCKED)
        result = bring_in_shared(space, &(struct fault){0}, object, index, page);
    if (result == FAULT_HANDLED && is_write)
        page_make_dirty(pte_frame(object_page(object, index)));
    return result;
}
