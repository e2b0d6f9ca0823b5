/* Finds the pages next to one that is touched, and reads them ahead. */
#pragma once

#include "mm/disk/owner.h"
#include "mm/space/space.h"

/* A page, as a program reaches it: through a region; or, with no region, by read or write. */
struct origin {
    struct space *space;
    const struct region *region;
    struct object *object; /* only if there is no region */
    uint32_t number;       /* in the space, or else in the object */
};

static inline struct page_key origin_key(const struct origin *origin, int32_t offset)
{
    return (struct page_key){origin->object ? origin->object->id : origin->space->id,
                             origin->number + offset};
}

/* These three are the operations that mm/disk/owner.h calls look, fetch and beside. */
enum location neighbour_look(const struct origin *origin, int32_t offset);
struct frame *neighbour_fetch(const struct origin *origin, int32_t offset);
struct frame *neighbour_of_frame(const struct frame *frame, int direction);

/* The frame that an access to the origin would use or copy, or NULL. */
struct frame *neighbour_source(const struct origin *origin, bool is_write);
