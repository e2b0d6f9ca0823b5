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
static struct space *have_run; /* since the last sample; a list, oldest first */
static bool uses_full_scan;

/* The instruction that faulted last, whose page's bit is left set: see expect_retry(). */
static struct {
    struct space *space; /* NULL if no retry is expected */
    vaddr_t instruction;
    const pte_t *entry, *table; /* of its page and its table, during a sample; or NULL */
} retry;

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

        if (&group[i] == retry.entry)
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
            if (directory_entry != retry.table)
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

/* The entry of the page that holds an instruction, if that page is pageable and clean. */
static pte_t *entry_of_code(const struct space *space, vaddr_t instruction)
{
    pte_t *entry = page_table_find(&space->map, instruction);

    return entry && pte_kind(*entry) == PTE_PAGEABLE && !(*entry & PTE_DIRTY) ? entry : NULL;
}

/*
 * The faulting instruction is usually the next to be fetched, which would set its page's bit at
 * once. Leaving that bit set has the same outcome, and saves a flush and a walk at every fault.
 */
static void expect_retry(vaddr_t instruction)
{
    retry.entry = instruction ? entry_of_code(running, instruction) : NULL;
    retry.table = retry.entry ? &running->map.directory[directory_index(instruction)] : NULL;
    retry.space = retry.entry ? running : NULL;
    retry.instruction = instruction;
}

/* Another process or a signal handler has come first, so the bit would tell of a use too early. */
__attribute__((noinline)) static void cancel_retry(void)
{
    pte_t *entry = entry_of_code(retry.space, retry.instruction);

    if (entry)
        page_table_clear_accessed(&retry.space->map, retry.instruction, entry);
}

void sampler_resume(vaddr_t instruction)
{
    if (retry.space && (retry.space != running || retry.instruction != instruction))
        cancel_retry();
    retry.space = NULL;
}

void sampler_collect(vaddr_t instruction)
{
    sampler_resume(0); /* a retry that is still expected has not happened */
    if (uses_full_scan) {
        scan_everything();
        return;
    }
    expect_retry(instruction);
    for (; have_run; have_run = have_run->next_to_sample)
        sample_space(have_run);
    if (running)
        sampler_watch(running);
}

/* The link that leads to a space's place among those that have run. */
static struct space **place_of(uint32_t id)
{
    struct space **link = &have_run;

    while (*link && (*link)->id < id)
        link = &(*link)->next_to_sample;
    return link;
}

void sampler_watch(struct space *space)
{
    struct space **place = place_of(space->id);

    if (*place != space)
        space->next_to_sample = *place;
    running = *place = space;
}

void sampler_forget(struct space *space)
{
    if (running == space)
        running = NULL;
    if (retry.space == space)
        retry.space = NULL;
    if (*place_of(space->id) == space)
        *place_of(space->id) = space->next_to_sample;
}

void sampler_use_full_scan(bool on)
{
    uses_full_scan = on;
}
