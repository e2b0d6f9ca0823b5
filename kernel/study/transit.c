/* Remembers the last two pages, since a system call may be copying a word that lies across both. */
#include "kernel/study/transit.h"

#include "kernel/study/disk.h"
#include "kernel/study/state.h"
#include "kernel/study/transfers.h"

static vaddr_t older, newer; /* or 0 */

/* The entry of a page that the disk has yet to finish with, or NULL. */
static pte_t *entry_in_transit(vaddr_t page)
{
    pte_t *entry = page && current->space ? page_table_find(&current->space->map, page) : NULL;

    return entry && pte_is_resident(*entry) && disk_is_at_work_on(pte_frame(*entry)->transfer)
               ? entry
               : NULL;
}

static void hide(vaddr_t page)
{
    pte_t *entry = entry_in_transit(page);

    if (entry)
        page_table_set(&current->space->map, page, entry, *entry & ~PTE_PERMISSIONS);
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
