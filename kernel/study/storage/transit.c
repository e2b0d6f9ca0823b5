/* The last two pages stay in view, since a system call may be copying a word that lies across both.
 */
#include "kernel/study/storage/transit.h"

#include "kernel/study/state.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/owner.h"

static vaddr_t older, newer; /* or 0 */

void transit_hide_range(struct space *space, vaddr_t start, vaddr_t end)
{
    /* Another thread may be waiting for a page, or another process for one that was read ahead. */
    bool may_be_early = (study_of(current->space)->has_had_threads || machine_reader.module) &&
                        disk_is_at_work_on(machine_disk.added);

    if (!may_be_early && !reader_waiting(&machine_reader))
        return;
    for (pte_t *entry; (entry = page_table_next(&space->map, &start, end)); start += PAGE_SIZE) {
        const struct policy_page *page = pte_is_resident(*entry) ? &pte_frame(*entry)->page : NULL;

        if (page && (page->is_waiting || (may_be_early && disk_is_at_work_on(page->transfer))))
            page_table_set(&space->map, start, entry, *entry & ~PTE_PERMISSIONS);
    }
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
        disk_await(pte_frame(*entry)->page.transfer);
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
