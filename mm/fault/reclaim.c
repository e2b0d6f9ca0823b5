/* Eviction: write the page out if it is dirty, then unmap it from every space that has it. */
#include "mm/fault/reclaim.h"

#include "mm/counters.h"
#include "mm/fault/mapping.h"
#include "mm/fault/victim.h"
#include "mm/replace/scope.h"
#include "mm/space/reverse_map.h"
#include "mm/store/swap_cache.h"

bool (*reclaimer)(struct space *space, const struct fault *fault);

/* Resident pages keep their slots only to save a write, so they give them up when swap is full. */
static void take_back_slots(void)
{
    for (struct frame *frame = frame_table; frame < frame_table + frame_table_length(); frame++)
        if (frame->use == FRAME_PAGEABLE && frame->slot != NO_SLOT && !swap_is_shared(frame->slot))
            page_make_dirty(frame);
}

/* Makes sure that the page can be had again without its frame. Returns false if swap is full. */
static bool write_back(struct frame *frame)
{
    for_each_mapping(mapping, frame)
        page_note_dirty(frame, *mapping_entry(mapping));
    if (!frame->page.dirty)
        return true; /* its slot, its region or its object still has the same bytes */

    if (swap_used() == swap_size())
        take_back_slots();
    frame->slot = page_copy_to_swap(frame);
    if (frame->slot == NO_SLOT)
        return false;
    counter_add(frame->owner, COUNT_WRITEBACKS, 1);
    return true;
}

/* The policy has given the victim up. If it cannot be written, the policy gets it back. */
static bool evict(struct frame *victim)
{
    if (!write_back(victim)) {
        scope_insert(victim);
        return false;
    }
    counter_add(victim->owner, COUNT_EVICTIONS, 1);
    page_unmap_everywhere(victim, victim->slot);
    return true;
}

bool reclaim_frame(void)
{
    return reclaim_for_fault(NULL, &(struct fault){0});
}

bool reclaim_for_fault(struct space *space, const struct fault *fault)
{
    return reclaimer ? reclaimer(space, fault) : evict(victim_choose(space, fault));
}

bool reclaim_page(struct frame *victim)
{
    return evict(victim);
}
