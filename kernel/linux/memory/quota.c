/* No total is kept. Few programs set these limits, so the regions are added up when one has. */
#include "kernel/linux/memory/quota.h"

#include "kernel/linux/proc/state.h"

bool quota_counts(unsigned limit, const struct region *region)
{
    return limit == RLIMIT_AS ||
           ((region->protection & PROT_WRITE) && !region->is_shared && !region->is_stack);
}

uint32_t quota_bytes(unsigned limit, vaddr_t start, vaddr_t end)
{
    uint32_t bytes = 0;

    for_each_region(region, &current->space->regions, start, end)
        if (quota_counts(limit, region))
            bytes += region_overlap(region, start, end);
    return bytes;
}

bool quota_allows(unsigned limit, int64_t growth)
{
    uint32_t most = current->linux->limits[limit].soft;

    return most == RLIM_INFINITY || quota_bytes(limit, 0, KERNEL_BASE) + growth <= most;
}
