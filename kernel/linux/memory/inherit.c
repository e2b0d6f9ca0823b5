/* The core's fork shares every page. It is simpler to undo that for a few than to tell it which. */
#include "kernel/linux/memory/inherit.h"

#include "mm/fault/mapping.h"
#include "mm/operations/ranges.h"

void inherit_follow_advice(struct space *child)
{
    const struct region *region;

    for (vaddr_t at = 0; child && (region = region_from(&child->regions, at));) {
        at = region->end;
        if (region->child_lacks)
            range_remove(child, region->start, at); /* it splits no region, so it cannot fail */
        else if (region->child_wipes)
            page_unmap_range(child, region->start, at);
    }
}
