/* The files that show an address space, region by region or page by page. */
#pragma once

#include "kernel/linux/procfs/entry.h"

/* maps and smaps. */
void mappings_show_region(struct text *text, const struct subject *subject,
                          const struct region *region);
void mappings_show_pages(struct text *text, const struct subject *subject,
                         const struct region *region);

/* smaps_rollup. */
void mappings_show_sums(struct text *text, const struct subject *subject);

/* pagemap. */
int mappings_read_entries(const struct subject *subject, uint64_t offset, vaddr_t buffer,
                          uint32_t size);
