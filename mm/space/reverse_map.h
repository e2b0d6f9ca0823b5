/* The reverse map leads from a frame to every entry that maps it, as eviction needs. */
#pragma once

#include "mm/space/space.h"

#define for_each_mapping(name, frame)                                                              \
    for (struct mapping * (name) = (frame)->sharers ? &(frame)->first : NULL; (name);              \
         (name) = (name)->next)

/* Returns false if memory runs out, which the first mapping does not need. */
bool reverse_map_add(struct frame *frame, struct space *space, vaddr_t address);

/* The mapping must be in the list. */
struct mapping *reverse_map_find(struct frame *frame, const struct space *space, vaddr_t address);
void reverse_map_remove(struct frame *frame, struct mapping *mapping);

/* The oldest space that maps the frame, or NULL. */
struct space *reverse_map_oldest(struct frame *frame);

static inline pte_t *mapping_entry(const struct mapping *mapping)
{
    return page_table_find(&mapping->space->map, mapping->address);
}
