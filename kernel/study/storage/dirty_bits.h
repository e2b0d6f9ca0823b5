/* The CPU sets a dirty bit in the entry through which it stores, and a frame can have many. */
#pragma once

#include "mm/space/reverse_map.h"
#include "mm/store/swap_cache.h"

/* Carries the dirty bits of all of a frame's entries over to it. */
static inline void note_dirty_bits(struct frame *frame)
{
    for_each_mapping(mapping, frame)
        page_note_dirty(frame, *mapping_entry(mapping));
}
