/* The call by which a program says what it wants of a range of its memory. */
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/syscall/residency.h"
#include "kernel/study/one_pass/one_pass.h"
#include "kernel/study/options.h"
#include "kernel/study/setup.h"
#include "kernel/study/storage/cold.h"
#include "kernel/study/storage/hints.h"
#include "kernel/study/zero_page.h"
#include "mm/ahead/lib/reader.h"
#include "mm/operations/ranges.h"

/* Follows a piece of advice for a range that lies in one region. Returns 0 or a negated errno. */
typedef int follower(struct region *region, vaddr_t start, vaddr_t end, uint32_t advice);

/* There are no core dumps. */
static int do_nothing(UNUSED struct region *region, UNUSED vaddr_t start, UNUSED vaddr_t end,
                      UNUSED uint32_t advice)
{
    return 0;
}

/* A private page starts again at its next fault. A shared one is still in its object. */
static int drop_pages(struct region *region, vaddr_t start, vaddr_t end, uint32_t advice)
{
    if ((region->is_locked && advice != MADV_DONTNEED_LOCKED) ||
        (advice == MADV_FREE && region_object_bytes(region, start)))
        return -EINVAL;
    page_unmap_range(current->space, start, end);
    return 0;
}

/* The mapping need not be writable now, as long as mprotect could make it so. */
static int punch_hole(struct region *region, vaddr_t start, vaddr_t end, UNUSED uint32_t advice)
{
    struct object *object = region->object;
    uint64_t offset = (uint64_t)region_page(region, start) * PAGE_SIZE;

    if (region->is_locked || !region_object_bytes(region, start))
        return -EINVAL;
    if (!region->is_shared || region->is_read_only)
        return -EACCES;
    if (object->is_sealed)
        return -EPERM;
    if (offset >= OBJECT_MAX_SIZE)
        return 0;
    object->was_stored_to = true; /* so that a file's times move */
    return file_pages_punch(current->space, object, offset,
                            MIN(end - start, OBJECT_MAX_SIZE - offset));
}

static int populate(UNUSED struct region *region, vaddr_t start, vaddr_t end, uint32_t advice)
{
    struct fault touch = {.address = start, .is_write = advice == MADV_POPULATE_WRITE};
    int error = 0;

    for (; !error && touch.address < end; touch.address += PAGE_SIZE)
        if (!study_settings->has_zero_page || !zero_page_map(current->space, &touch))
            error = memory_populate(touch.address, touch.address + PAGE_SIZE, touch.is_write);
    return error;
}

/* Without read-ahead the advice is not even kept, since a region that it split would count. */
static int set_order(UNUSED struct region *region, vaddr_t start, vaddr_t end, uint32_t advice)
{
    struct region_list *regions = &current->space->regions;

    if (!study_settings->read_ahead.type)
        return 0;
    if (!range_isolate(current->space, start, end))
        return -EAGAIN;
    region_find(regions, start)->advice = advice == MADV_RANDOM       ? ADVICE_RANDOM
                                          : advice == MADV_SEQUENTIAL ? ADVICE_SEQUENTIAL
                                                                      : ADVICE_NORMAL;
    region_merge(regions, start, end);
    return 0;
}

static int read_early(struct region *region, vaddr_t start, vaddr_t end, UNUSED uint32_t advice)
{
    hints_will_need((struct origin){current->space, region, NULL, start / PAGE_SIZE},
                    (end - start) / PAGE_SIZE);
    return 0;
}

static int evict_early(struct region *region, vaddr_t start, vaddr_t end, uint32_t advice)
{
    if (region->is_locked)
        return -EINVAL;
    one_pass_refuse("it chooses victims itself, with MADV_COLD or MADV_PAGEOUT");
    if (advice == MADV_PAGEOUT) {
        hints_page_out(current->space, start, end);
    } else if (cold_start()) {
        setup_connect();
        hints_make_cold(current->space, start, end);
    } else {
        return -EAGAIN;
    }
    return 0;
}

/* The marks take effect in kernel/linux/memory/inherit.c. */
static int mark_for_fork(struct region *region, vaddr_t start, vaddr_t end, uint32_t advice)
{
    struct region_list *regions = &current->space->regions;

    if (advice == MADV_WIPEONFORK && region_object_bytes(region, start))
        return -EINVAL;
    if (!range_isolate(current->space, start, end))
        return -EAGAIN;
    region = region_find(regions, start);
    if (advice == MADV_DONTFORK || advice == MADV_DOFORK)
        region->child_lacks = advice == MADV_DONTFORK;
    else
        region->child_wipes = advice == MADV_WIPEONFORK;
    region_merge(regions, start, end);
    return 0;
}

/* Advice on huge pages or on merging pages is unknown, as in a Linux that is built without them. */
static follower *const followers[] = {
    [MADV_NORMAL] = set_order,         [MADV_RANDOM] = set_order,
    [MADV_SEQUENTIAL] = set_order,     [MADV_WILLNEED] = read_early,
    [MADV_COLD] = evict_early,         [MADV_PAGEOUT] = evict_early,
    [MADV_DONTDUMP] = do_nothing,      [MADV_DODUMP] = do_nothing,
    [MADV_DONTNEED] = drop_pages,      [MADV_DONTNEED_LOCKED] = drop_pages,
    [MADV_FREE] = drop_pages,          [MADV_REMOVE] = punch_hole,
    [MADV_POPULATE_READ] = populate,   [MADV_POPULATE_WRITE] = populate,
    [MADV_DONTFORK] = mark_for_fork,   [MADV_DOFORK] = mark_for_fork,
    [MADV_WIPEONFORK] = mark_for_fork, [MADV_KEEPONFORK] = mark_for_fork,
};

/* A hole in the range is an error, but the advice is still followed on both sides of it. */
SYSCALL(SYS_MADVISE, sys_madvise, vaddr_t start, uint32_t size, uint32_t advice)
{
    struct region_list *regions = &current->space->regions;
    follower *follow = advice < ARRAY_LENGTH(followers) ? followers[advice] : NULL;
    vaddr_t end = start + page_round_up(size);

    if (!follow || page_offset(start) || (size && end <= start))
        return -EINVAL;
    /* Not for_each_region(), since the advice may split and join regions. */
    for (vaddr_t at = start, stop; at < end && !region_range_is_free(regions, at, end); at = stop) {
        struct region *region = region_from(regions, at);

        stop = MIN(end, region->end);

        int error = follow(region, MAX(at, region->start), stop, advice);
        if (error)
            return error;
    }
    return region_range_is_mapped(regions, start, end) ? 0 : -ENOMEM;
}
