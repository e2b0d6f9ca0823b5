/* Protects the pages that instructions are waiting for. Evicts suspended processes' pages first. */
#include "kernel/study/swap_out.h"

#include "kernel/study/disk.h"
#include "kernel/study/state.h"
#include "kernel/study/working_set.h"
#include "mm/fault/victim.h"
#include "mm/replace/scope.h"

static bool swaps_out;

static void pin_awaited_pages(bool pinned, uint32_t most)
{
    for (struct space *space = space_first(); space; space = space_next(space)) {
        const struct link *list = &study_of(space)->waiting_faults;

        for (const struct link *link = list->next; link != list; link = link->next) {
            const struct fault *fault = ((const struct waiting_fault *)link)->fault;

            most = victim_pin(space, &fault->address, 1, pinned, most);
            most = victim_pin(space, fault->needed, fault->needed_count, pinned, most);
        }
    }
}

/* The next resident page that only this space maps, or NULL. */
static struct frame *next_own_page(struct space *space)
{
    vaddr_t *reached = &study_of(space)->swapped_out_to;
    pte_t *entry;

    while ((entry = page_table_next(&space->map, reached, KERNEL_BASE))) {
        struct frame *frame = pte_kind(*entry) == PTE_PAGEABLE ? pte_frame(*entry) : NULL;

        *reached += PAGE_SIZE;
        if (frame && frame->sharers == 1 && !frame->page.pinned)
            return frame;
    }
    *reached = KERNEL_BASE;
    return NULL;
}

/*
 * A suspended process is swapped out page by page, as others need its frames. The policy is not
 * asked: MRU, say, would keep those idle pages for ever, and the suspension would help nobody.
 */
static struct frame *page_of_suspended_space(void)
{
    for (struct space *space = space_first(); space; space = space_next(space)) {
        struct frame *frame = study_of(space)->is_suspended ? next_own_page(space) : NULL;

        if (frame)
            return frame;
    }
    return NULL;
}

static struct frame *choose(struct space *space, uint32_t most)
{
    uint32_t most_pins = disk_latency() ? most : 0;

    pin_awaited_pages(true, most_pins);

    struct frame *suspended = swaps_out ? page_of_suspended_space() : NULL;
    struct frame *victim = suspended ? suspended : scope_victim(space);

    if (swaps_out)
        working_set_leave(victim, true);
    if (suspended)
        scope_remove(victim);
    pin_awaited_pages(false, most_pins);
    return victim;
}

void swap_out_set(bool has_load_control)
{
    swaps_out = has_load_control;
    victim_set_chooser(has_load_control || disk_latency() ? choose : NULL);
}
