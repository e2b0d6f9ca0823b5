/* The last two pages stay in view, since a system call may be copying a word that lies across both.
 */
#include "kernel/study/transit.h"

#include "kernel/study/disk.h"
#include "kernel/study/state.h"
#include "kernel/study/transfers.h"

static vaddr_t older, newer; /* or 0 */

void transit_hide_range(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!study_of(current->space)->has_had_threads || !disk_is_at_work_on(transfers_made()))
        return;
    for (pte_t *entry; (entry = page_table_next(&space->map, &start, end)); start += PAGE_SIZE)
        if (pte_is_resident(*entry) && disk_is_at_work_on(pte_frame(*entry)->transfer))
            page_table_set(&space->map, start, entry, *entry & ~PTE_PERMISSIONS);
}

static void hide(vaddr_t page)
{
    if (page && current->space)
        transit_hide_range(current->space, page, page + PAGE_SIZE);
}

void transit_note_fault(vaddr_t address)
{
    vaddr_t page = page_round_down(address);
    const pte_t *entry = page_table_find(&current->space->map, page);

    if (entry && pte_is_resident(*entry))
        transfers_use_frame(pte_frame(*entry));
    if (!study_of(current->space)->has_had_threads || page == newer)
        return;
    if (page != older)
        hide(older);
    older = newer;
    newer = page;
}

void transit_hide_pages(void)
{
    hide(older);
    hide(newer);
    older = newer = 0;
}
