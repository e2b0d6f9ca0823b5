/* The call that resizes and moves a mapping. It checks the arguments; remap.c does the work. */
#include "kernel/linux/memory/mlock.h"
#include "kernel/linux/memory/quota.h"
#include "kernel/linux/memory/remap.h"
#include "kernel/linux/syscall/residency.h"
#include "mm/operations/ranges.h"

struct remapping {
    vaddr_t from, to; /* `to` is only a hint without MREMAP_FIXED */
    uint32_t size, new_size, flags;
};

static bool has_bad_arguments(const struct remapping *remap)
{
    bool must_move = remap->flags & (MREMAP_FIXED | MREMAP_DONTUNMAP);

    if (page_offset(remap->from) || remap->new_size == 0 ||
        (remap->flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP)))
        return true;
    if ((remap->flags & MREMAP_DONTUNMAP) && remap->size != remap->new_size)
        return true;
    return must_move &&
           (!(remap->flags & MREMAP_MAYMOVE) || page_offset(remap->to) ||
            !is_user_range(remap->to, remap->new_size) ||
            (remap->to < remap->from + remap->size && remap->from < remap->to + remap->new_size));
}

/* The end of what the mapping replaces at its new place. */
static vaddr_t replaced_end(const struct remapping *remap)
{
    return remap->flags & MREMAP_FIXED ? remap->to + remap->new_size : remap->to;
}

static bool is_within(unsigned limit, const struct remapping *remap, int64_t growth)
{
    return quota_allows(limit, growth - quota_bytes(limit, remap->to, replaced_end(remap)));
}

/* Pages that are left behind lose their lock, so only a longer mapping needs more locked. */
static int check_limits(const struct region *region, const struct remapping *remap)
{
    const struct region_list *regions = &current->space->regions;
    uint32_t more = remap->new_size - MIN(remap->size, remap->new_size);
    uint32_t growth = remap->flags & MREMAP_DONTUNMAP ? remap->size : more;

    if (region->is_locked && more &&
        memory_may_lock(region_locked_bytes(regions, 0, KERNEL_BASE) + more -
                        region_locked_bytes(regions, remap->to, replaced_end(remap))) < 0)
        return -EAGAIN;
    if (growth && quota_counts(RLIMIT_DATA, region) && !is_within(RLIMIT_DATA, remap, growth))
        return -ENOMEM;
    return !growth || is_within(RLIMIT_AS, remap, growth) ? 0 : -ENOMEM;
}

/* An old size of 0 asks for a second mapping of shared pages. */
static int check_source(const struct region *region, const struct remapping *remap)
{
    uint32_t first_page = region_page(region, remap->from);

    if ((remap->size == 0 && !region->is_shared) ||
        first_page + remap->new_size / PAGE_SIZE < first_page)
        return -EINVAL;
    if (MIN(remap->size, remap->new_size) > region->end - remap->from)
        return -EFAULT;
    return check_limits(region, remap);
}

/* Returns the new address, or a negated errno. */
static int move(const struct remapping *remap)
{
    struct space *space = current->space;
    vaddr_t to = remap->flags & MREMAP_FIXED
                     ? remap->to
                     : range_choose_address(space, remap->to, remap->new_size);

    if (to < USER_START)
        return remap->flags & MREMAP_FIXED ? -EPERM : -ENOMEM;

    int error =
        remap_move(space, remap->from, MIN(remap->size, remap->new_size), to, remap->new_size);
    if (!error && (remap->flags & MREMAP_DONTUNMAP))
        error = unlock_range(space, remap->from, remap->from + remap->size);
    else if (!error && remap->size)
        error = range_remove(space, remap->from, remap->from + remap->size);
    return error ? error : (int)to;
}

static int grow(const struct remapping *remap)
{
    vaddr_t from = remap->from;

    if (remap->size && is_user_range(from, remap->new_size) &&
        remap_grow(current->space, from + remap->size, from + remap->new_size) == 0)
        return from;
    return remap->flags & MREMAP_MAYMOVE ? move(remap) : -ENOMEM;
}

SYSCALL(SYS_MREMAP, sys_mremap, vaddr_t from, uint32_t size, uint32_t new_size, uint32_t flags,
        vaddr_t to)
{
    bool must_move = flags & (MREMAP_FIXED | MREMAP_DONTUNMAP);
    struct remapping remap = {from, must_move ? to : 0, page_round_up(size),
                              page_round_up(new_size), flags};
    const struct region *region = region_find(&current->space->regions, from);

    if (has_bad_arguments(&remap))
        return -EINVAL;
    if (!region)
        return -EFAULT;
    if (!is_user_range(from, remap.size))
        return remap.size > remap.new_size ? -EINVAL : -EFAULT;
    if (!must_move && remap.new_size <= remap.size) {
        int error = remap.new_size < remap.size
                        ? range_remove(current->space, from + remap.new_size, from + remap.size)
                        : 0;
        return error ? error : (int)from;
    }

    bool is_locked = region->is_locked;
    int result = check_source(region, &remap);
    if (result == 0)
        result = must_move ? move(&remap) : grow(&remap);
    if (is_locked && !page_offset(result) && remap.new_size > remap.size)
        memory_load_locked(result + remap.size, result + remap.new_size);
    return result;
}
