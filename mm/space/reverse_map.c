/* The list's first record is inside the frame's descriptor. The others are allocated. */
#include "mm/space/reverse_map.h"

#include "mm/physical/pool.h"

bool reverse_map_add(struct frame *frame, struct space *space, vaddr_t address)
{
    struct mapping *rest = NULL;

    if (frame->sharers) {
        rest = pool_alloc(sizeof(*rest));
        if (!rest)
            return false;
        *rest = frame->first;
    }
    frame->first = (struct mapping){space, address, rest};
    frame->sharers++;
    return true;
}

struct mapping *reverse_map_find(struct frame *frame, const struct space *space, vaddr_t address)
{
    struct mapping *mapping = &frame->first;

    while (mapping->space != space || mapping->address != address)
        mapping = mapping->next;
    return mapping;
}

/* The order means nothing, so the first mapping fills the gap, and the second becomes the first. */
void reverse_map_remove(struct frame *frame, struct mapping *mapping)
{
    struct mapping *second = frame->first.next;

    frame->sharers--;
    if (!second)
        return;
    mapping->space = frame->first.space;
    mapping->address = frame->first.address;
    frame->first = *second;
    pool_free(second);
}

struct space *reverse_map_oldest(struct frame *frame)
{
    struct space *oldest = NULL;

    for_each_mapping(mapping, frame)
        if (!oldest || mapping->space->id < oldest->id)
            oldest = mapping->space;
    return oldest;
}
