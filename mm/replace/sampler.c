/*
 * Reading all M entries would make every fault cost O(M). Most can be skipped, unread: those
 * of a space that has not run, those of a table whose directory entry the CPU has not marked
 * accessed, and groups of entries that map no pageable frame.
 */
#include "mm/replace/sampler.h"

#include "mm/counters.h"
#include "mm/replace/accessed_bits.h"
#include "mm/replace/scope.h"
#include "mm/store/swap_cache.h"

static struct space *running;
static struct space *have_run[MAX_SPACES];
static unsigned have_run_count;
static bool uses_full_scan;

/* The entry of the faulting instruction's page, and its table's, during a sample; or NULL. */
static const pte_t *retried_entry, *retried_table;

/* Does what sampler_collect() promises, for one entry of any kind. */
static void sample_entry(struct space *space, vaddr_t address, pte_t *entry)
{
    if (!(*entry & PTE_ACCESSED) || pte_kind(*entry) != PTE_PAGEABLE)
        return;

    struct frame *frame = pte_frame(*entry);
    page_note_dirty(frame, *entry);
    page_table_clear_accessed(&space->map, address, entry);
    scope_accessed(space, frame);
}

static void sample_group(struct space *space, vaddr_t start, pte_t *group)
{
    for (uint32_t bits = accessed_in_group(group); bits; bits &= bits - 1) {
        unsigned i = __builtin_ctz(bits);

        if (&group[i] == retried_entry)
            scope_accessed(space, pte_frame(group[i]));
        else
            sample_entry(space, start + i * PAGE_SIZE, &group[i]);
    }
}

/* Returns the number of entries read. */
static uint32_t sample_table(struct space *space, vaddr_t start, pte_t directory_entry)
{
    pte_t *table = table_of(directory_entry);
    uint32_t scanned = 0;

    for (uint32_t groups = pte_frame(directory_entry)->index.groups; groups; groups &= groups - 1) {
        uint32_t first = __builtin_ctz(groups) * GROUP_ENTRIES;

        sample_group(space, start + first * PAGE_SIZE, &table[first]);
        scanned += GROUP_ENTRIES;
    }
    return scanned;
}

static void sample_space(struct space *space)
{
    struct page_table *map = &space->map;
    uint32_t scanned = 0;

    for (uint32_t i = 0; i < map->active_count; i++) {
        pte_t *directory_entry = &map->directory[map->active[i]];

        if (*directory_entry & PTE_ACCESSED) {
            if (directory_entry != retried_table)
                page_table_clear_table_accessed(map, directory_entry);
            scanned += sample_table(space, map->active[i] * TABLE_SPAN, *directory_entry);
        }
    }
    page_table_flush_directory(map);
    counter_add(space, COUNT_PTES_SCANNED, scanned);
}

static void scan_everything(void)
{
    for (struct space *space = space_first(); space; space = space_next(space)) {
        pte_t *entry;

        for (vaddr_t at = 0; (entry = page_table_next(&space->map, &at, KERNEL_BASE));
             at += PAGE_SIZE)
            sample_entry(space, at, entry);
        counter_add(space, COUNT_PTES_SCANNED, space->map.tables * TABLE_ENTRIES);
    }
}

/*
 * The faulting instruction is about to be fetched again, which would set its page's bit at once.
 * Leaving that bit set has the same outcome, and saves a flush and a walk at every fault.
 */
static void find_retried(vaddr_t instruction)
{
    const pte_t *entry = instruction ? page_table_find(&running->map, instruction) : NULL;
    bool is_plain = entry && pte_kind(*entry) == PTE_PAGEABLE && !(*entry & PTE_DIRTY);

    retried_entry = is_plain ? entry : NULL;
    retried_table = is_plain ? &running->map.directory[directory_index(instruction)] : NULL;
}

void sampler_collect(vaddr_t instruction)
{
    if (uses_full_scan) {
        scan_everything();
        return;
    }
    find_retried(instruction);
    while (have_run_count) {
        struct space *space = have_run[--have_run_count];

        space->has_run = false;
        sample_space(space);
    }
    if (running)
        sampler_watch(running);
}

void sampler_watch(struct space *space)
{
    running = space;
    if (!space->has_run)
        have_run[have_run_count++] = space;
    space->has_run = true;
}

void sampler_forget(struct space *space)
{
    if (running == space)
        running = NULL;
    for (unsigned i = 0; i < have_run_count; i++)
        if (have_run[i] == space)
            have_run[i] = have_run[--have_run_count];
}

void sampler_use_full_scan(bool on)
{
    uses_full_scan = on;
}
