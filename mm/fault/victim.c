/* Keeps the pages that the faulting instruction is known to need out of the policy's choice. */
#include "mm/fault/victim.h"

#include "mm/replace/scope.h"

uint32_t victim_pin(struct space *space, const vaddr_t *pages, uint32_t count, bool pinned,
                    uint32_t most)
{
    for (uint32_t i = 0; i < count && most > 0; i++, most--) {
        pte_t *entry = page_table_find(&space->map, pages[i]);

        if (entry && pte_kind(*entry) == PTE_PAGEABLE)
            pte_frame(*entry)->page.pinned = pinned;
    }
    return most;
}

struct frame *victim_choose(struct space *space, const struct fault *fault)
{
    uint32_t most = scope_frames() - 1; /* one frame at least must be left to choose */

    victim_pin(space, fault->needed, fault->needed_count, true, most);
    struct frame *victim = scope_victim(space);
    victim_pin(space, fault->needed, fault->needed_count, false, most);
    return victim;
}
