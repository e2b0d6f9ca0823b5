/* Two-level page tables for the user half of an address space. */
#pragma once

#include "mm/physical/entry.h"

#define USER_TABLES   (KERNEL_BASE / TABLE_SPAN)
#define GROUP_ENTRIES (TABLE_ENTRIES / TABLE_GROUPS)

struct page_table {
    pte_t *directory;
    uint32_t tables;
    uint32_t resident, peak_resident; /* entries that map a frame: now, and at most */
    bool is_directory_stale;          /* the CPU may have cached an entry that has changed since */

    /* The directory slots whose tables map a pageable frame, in order. The sampler visits these. */
    uint16_t active[USER_TABLES];
    uint32_t active_count;
};

/* The table that a present directory entry points to. */
static inline pte_t *table_of(pte_t directory_entry)
{
    return physical_to_kernel(page_round_down(directory_entry));
}

/* Starts with no user page mapped. Returns false if there is no frame for the directory. */
bool page_table_init(struct page_table *map);

/* Frees the tables, or those and the directory. Every entry must be empty already. */
void page_table_free_tables(struct page_table *map);
void page_table_destroy(struct page_table *map);

/* Makes the CPU use these tables. */
void page_table_load(struct page_table *map);

/* The entry for a user address, or NULL if its table does not exist. */
pte_t *page_table_find(const struct page_table *map, vaddr_t address);

/* The entry for a user address. Adds its table if need be; NULL if there is no frame for that. */
pte_t *page_table_reach(struct page_table *map, vaddr_t address);

/* The first entry that is not empty from `*address`, which moves to it, up to `end`; or NULL. */
pte_t *page_table_next(const struct page_table *map, vaddr_t *address, vaddr_t end);

/* Changes the entry for `address`, and keeps the TLB and the sampler's index in step. */
void page_table_set(struct page_table *map, vaddr_t address, pte_t *entry, pte_t value);

/* Clears the accessed bit of the entry for `address`. */
void page_table_clear_accessed(struct page_table *map, vaddr_t address, pte_t *entry);

/*
 * Clears a directory entry's accessed bit; call page_table_flush_directory() after the last one.
 * Flushing any page drops all cached directory entries too, so that call rarely has work left.
 */
static inline void page_table_clear_table_accessed(struct page_table *map, pte_t *directory_entry)
{
    *directory_entry &= ~PTE_ACCESSED;
    map->is_directory_stale = true;
}

void page_table_flush_directory(struct page_table *map);
