/* Builds and searches page tables. Only this file changes entries, so no TLB flush is forgotten. */
#include "mm/space/page_table.h"

#include "base/log.h"
#include "base/page_copy.h"
#include "base/x86.h"

static struct page_table *loaded; /* NULL for kernel_directory */

bool page_table_init(struct page_table *map)
{
    struct frame *frame = frame_alloc(FRAME_TABLE);

    if (!frame)
        return false;
    map->directory = frame_contents(frame);
    map->tables = map->active_count = 0;
    page_copy(map->directory, kernel_directory);
    return true;
}

void page_table_free_tables(struct page_table *map)
{
    ASSERT(map->active_count == 0);
    for (uint32_t i = 0; i < USER_TABLES; i++) {
        if (map->directory[i])
            frame_free(pte_frame(map->directory[i]));
        map->directory[i] = 0;
    }
    map->tables = 0;
    if (map == loaded)
        cpu_flush_page(0); /* for the directory entries that the CPU has cached */
}

void page_table_destroy(struct page_table *map)
{
    page_table_free_tables(map);
    if (map == loaded) {
        cpu_load_directory(kernel_to_physical(kernel_directory));
        loaded = NULL;
    }
    frame_free(frame_at(kernel_to_physical(map->directory)));
}

void page_table_load(struct page_table *map)
{
    if (map != loaded)
        cpu_load_directory(kernel_to_physical(map->directory));
    loaded = map;
}

pte_t *page_table_find(const struct page_table *map, vaddr_t address)
{
    pte_t directory_entry = map->directory[directory_index(address)];

    return directory_entry ? &table_of(directory_entry)[table_index(address)] : NULL;
}

pte_t *page_table_reach(struct page_table *map, vaddr_t address)
{
    pte_t *directory_entry = &map->directory[directory_index(address)];

    if (!*directory_entry) {
        struct frame *frame = frame_alloc(FRAME_TABLE);

        if (!frame)
            return NULL;
        page_clear(frame_contents(frame));
        /* The CPU grants what both levels allow, so the table's entries decide alone. */
        *directory_entry = frame_address(frame) | PTE_PERMISSIONS;
        map->tables++;
    }
    return page_table_find(map, address);
}

pte_t *page_table_next(const struct page_table *map, vaddr_t *address, vaddr_t end)
{
    while (*address < end) {
        pte_t *entry = page_table_find(map, *address);

        if (entry && *entry)
            return entry;
        *address = entry ? *address + PAGE_SIZE : (directory_index(*address) + 1) * TABLE_SPAN;
    }
    return NULL;
}

static void activate(struct page_table *map, uint32_t table)
{
    uint32_t i = map->active_count++;

    for (; i > 0 && map->active[i - 1] > table; i--)
        map->active[i] = map->active[i - 1];
    map->active[i] = table;
}

static void deactivate(struct page_table *map, uint32_t table)
{
    map->active_count--;
    for (uint32_t i = 0; i < map->active_count; i++)
        if (map->active[i] >= table)
            map->active[i] = map->active[i + 1];
}

/* Records that `address` now maps a pageable frame (+1), or no longer does (-1). */
static void update_index(struct page_table *map, vaddr_t address, int change)
{
    uint32_t table = directory_index(address), group = table_index(address) / GROUP_ENTRIES;
    struct table_index *index = &pte_frame(map->directory[table])->index;

    if (!index->groups)
        activate(map, table);
    index->pageable[group] += change;
    if (index->pageable[group])
        index->groups |= 1u << group;
    else
        index->groups &= ~(1u << group);
    if (!index->groups)
        deactivate(map, table);
}

/* The TLB holds only present pages of the loaded tables. */
static void store_and_flush(struct page_table *map, vaddr_t address, pte_t *entry, pte_t value)
{
    bool may_be_cached = map == loaded && (*entry & PTE_PRESENT);

    *entry = value;
    if (may_be_cached) {
        cpu_flush_page(address);
        map->is_directory_stale = false;
    }
}

void page_table_set(struct page_table *map, vaddr_t address, pte_t *entry, pte_t value)
{
    int change = (pte_kind(value) == PTE_PAGEABLE) - (pte_kind(*entry) == PTE_PAGEABLE);

    if (change)
        update_index(map, address, change);
    map->resident += pte_is_resident(value) - pte_is_resident(*entry);
    map->peak_resident = MAX(map->peak_resident, map->resident);
    store_and_flush(map, address, entry, value);
}

/* The CPU sets the bit only when it loads the TLB, so the cached entry must go too. */
void page_table_clear_accessed(struct page_table *map, vaddr_t address, pte_t *entry)
{
    store_and_flush(map, address, entry, *entry & ~PTE_ACCESSED);
}

void page_table_flush_directory(struct page_table *map)
{
    if (map->is_directory_stale && map == loaded)
        cpu_flush_page(0);
    map->is_directory_stale = false;
}
