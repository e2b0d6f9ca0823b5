/* Suspended processes' pages go first, then those that a program has called cold. */
#include "kernel/study/storage/victims.h"

#include "kernel/study/state.h"
#include "kernel/study/storage/cold.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/working_set.h"
#include "mm/fault/victim.h"
#include "mm/policy/lib/instance.h"
#include "mm/replace/scope.h"

static bool swaps_out;

static uint32_t pin_awaited_pages(bool pinned, uint32_t most)
{
    for (struct space *space = space_first(); space; space = space_next(space)) {
        const struct link *list = &study_of(space)->waiting_faults;

        for (const struct link *link = list->next; link != list; link = link->next) {
            const struct fault *fault = ((const struct waiting_fault *)link)->fault;

            most = victim_pin(space, &fault->address, 1, pinned, most);
            most = victim_pin(space, fault->needed, fault->needed_count, pinned, most);
        }
    }
    return most;
}

uint32_t victims_pin(struct space *space, const struct fault *fault, bool pinned)
{
    uint32_t most = space ? scope_frames() - 1 : 0; /* one frame at least must be left to choose */
    uint32_t left = victim_pin(space, fault->needed, fault->needed_count, pinned, most);

    return most - (disk_latency() ? pin_awaited_pages(pinned, left) : left);
}

/* The next resident page that only this space maps, or NULL. */
static struct frame *next_own_page(struct space *space)
{
    vaddr_t *reached = &study_of(space)->swapped_out_to;
    pte_t *entry;

    while ((entry = page_table_next(&space->map, reached, KERNEL_BASE))) {
        struct frame *frame = pte_kind(*entry) == PTE_PAGEABLE ? pte_frame(*entry) : NULL;

        *reached += PAGE_SIZE;
        if (frame && frame->sharers == 1 && !frame->page.pinned && !frame->page.is_waiting)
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

struct frame *victims_take(struct frame *frame)
{
    if (swaps_out)
        working_set_leave(frame, true);
    scope_remove(frame);
    frame->page.is_waiting = false; /* if swap is full, it goes to the policy */
    frame->page.newer = NULL;       /* its neighbour in the policy's queue is not the next victim */
    return frame;
}

static struct frame *ask_policy(struct space *space, bool is_spare)
{
    struct policy *policy = scope_in_force()->policy;

    if (is_spare && policy)
        return frame_of_page(policy_spare(policy));
    return scope_victim(is_spare ? NULL : space);
}

struct frame *victims_choose(struct space *space, bool is_spare)
{
    struct frame *victim = swaps_out && space ? page_of_suspended_space() : NULL;

    if (victim || (victim = cold_oldest()))
        return victims_take(victim);
    victim = ask_policy(space, is_spare);
    if (swaps_out && space)
        working_set_leave(victim, true);
    return victim;
}

void victims_set_load_control(bool is_on)
{
    swaps_out = is_on;
}
