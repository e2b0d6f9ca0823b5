/* Calls that ask or decide which pages are in memory. */
#include "kernel/linux/syscall/residency.h"

#include "base/string.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/memory/mlock.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/recorder.h"
#include "kernel/study/storage/hints.h"
#include "kernel/study/storage/storage.h"
#include "kernel/study/zero_page.h"
#include "mm/fault/mapping.h"
#include "mm/operations/ranges.h"
#include "mm/store/swap_cache.h"

static bool is_mapped(vaddr_t start, vaddr_t end)
{
    return region_range_is_mapped(&current->space->regions, start, end);
}

/* A private copy that was never written would turn back into the file's page if it were evicted. */
static void keep_copy(vaddr_t address)
{
    const struct region *region = region_find(&current->space->regions, address);

    if (!region->is_shared && region_object_bytes(region, address))
        page_make_dirty(pte_frame(*page_table_find(&current->space->map, address)));
}

int memory_populate(vaddr_t start, vaddr_t end, bool is_write)
{
    for (vaddr_t at = start; at < end; at += PAGE_SIZE) {
        const struct fault fault = {.address = at, .is_write = is_write};
        enum fault_result result =
            (storage_is_on ? storage_fault : fault_handle)(current->space, &fault);

        if (result == FAULT_FORBIDDEN)
            return -EINVAL;
        if (result != FAULT_HANDLED)
            return result == FAULT_PAST_END || result == FAULT_FILES_FULL ? -EFAULT : -ENOMEM;
        if (is_write)
            keep_copy(at);
        recorder_note(current->space, at, is_write);
        notices_of_page(NOTICE_POPULATE, is_write ? NOTICE_WRITE : 0, current->space, at);
    }
    return 0;
}

int memory_may_lock(uint32_t bytes)
{
    limits_apply_to_locks(current);

    uint32_t limit = current->space->lock_limit;
    return limit == 0 ? -EPERM : bytes > limit ? -ENOMEM : 0;
}

/* As in Linux, a page that cannot be had now does not fail the call. A fault will try again. */
void memory_load_locked(vaddr_t start, vaddr_t end)
{
    if (current->space->new_regions_lock != LOCK_ON_FAULT)
        lock_range(current->space, start, end, LOCK_AT_ONCE);
}

static bool can_touch(vaddr_t start, vaddr_t end)
{
    for_each_region(region, &current->space->regions, start, end)
        if (!region_allows(region, false) ||
            region_is_past_end(region, MIN(end, region->end) - PAGE_SIZE))
            return false;
    return true;
}

/* These calls take any address, and cover each page that the range touches. */
static int whole_pages(vaddr_t *start, uint32_t size, vaddr_t *end)
{
    if (*start + size < *start)
        return -EINVAL;
    if (!is_user_range(*start, size))
        return -ENOMEM;
    *end = page_round_up(*start + size);
    *start = page_round_down(*start);
    return is_mapped(*start, *end) ? 0 : -ENOMEM;
}

SYSCALL(SYS_MLOCK2, sys_mlock2, vaddr_t start, uint32_t size, uint32_t flags)
{
    enum lock_mode mode = flags & MLOCK_ONFAULT ? LOCK_ON_FAULT : LOCK_AT_ONCE;
    vaddr_t end;
    int error = flags & ~MLOCK_ONFAULT ? -EINVAL : memory_may_lock(0);

    if (error || (error = whole_pages(&start, size, &end)) ||
        (error = memory_may_lock(lock_bytes_with(current->space, start, end))) || start == end ||
        (error = lock_range(current->space, start, end, mode)))
        return error;
    return mode == LOCK_ON_FAULT || can_touch(start, end) ? 0 : -ENOMEM;
}

SYSCALL(SYS_MLOCK, sys_mlock, vaddr_t start, uint32_t size)
{
    return sys_mlock2(start, size, 0);
}

SYSCALL(SYS_MUNLOCK, sys_munlock, vaddr_t start, uint32_t size)
{
    vaddr_t end;
    int error = whole_pages(&start, size, &end);

    return error || start == end ? error : unlock_range(current->space, start, end);
}

SYSCALL(SYS_MLOCKALL, sys_mlockall, uint32_t flags)
{
    struct space *space = current->space;
    enum lock_mode mode = flags & MCL_ONFAULT ? LOCK_ON_FAULT : LOCK_AT_ONCE;

    if (!(flags & (MCL_CURRENT | MCL_FUTURE)) ||
        (flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT | MCL_CHILDREN)))
        return -EINVAL;

    int error = memory_may_lock(flags & MCL_CURRENT ? lock_bytes_with(space, 0, KERNEL_BASE) : 0);
    if (!error && (flags & MCL_CURRENT))
        error = lock_range(space, 0, KERNEL_BASE, mode);
    if (error)
        return error;
    space->new_regions_lock = flags & MCL_FUTURE ? mode : LOCK_NOTHING;
    current->linux->passes_on_locks = flags & MCL_CHILDREN;
    return 0;
}

SYSCALL(SYS_MUNLOCKALL, sys_munlockall, void)
{
    current->space->new_regions_lock = LOCK_NOTHING;
    return unlock_range(current->space, 0, KERNEL_BASE);
}

/* What was stored past a file's end, in its last page, must not be seen by a later mapping. */
static void clear_tails(vaddr_t start, vaddr_t end)
{
    for_each_region(region, &current->space->regions, start, end) {
        struct object *file = region->object;

        if (region->is_shared && !region->is_read_only && file->kind == OBJECT_FILE &&
            region_page(region, MIN(end, region->end)) > file->size / PAGE_SIZE)
            file_pages_resize(current->space, file, file->size);
    }
}

static void sync_files(vaddr_t start, vaddr_t end)
{
    for_each_region(region, &current->space->regions, start, end)
        if (region->is_shared)
            hints_sync(region->object, region_page(region, MAX(start, region->start)),
                       region_page(region, MIN(end, region->end)));
}

/* A mapping and its file are the same frames, so there is nothing to copy. */
SYSCALL(SYS_MSYNC, sys_msync, vaddr_t start, uint32_t size, uint32_t flags)
{
    vaddr_t end;

    if ((flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) ||
        ((flags & MS_ASYNC) && (flags & MS_SYNC)))
        return -EINVAL;

    int error = range_check(start, size, &end);
    if (error)
        return error;
    if ((flags & MS_INVALIDATE) && region_locked_bytes(&current->space->regions, start, end))
        return -EBUSY;
    if (flags & MS_SYNC) {
        clear_tails(start, end);
        sync_files(start, end);
    }
    return is_mapped(start, end) ? 0 : -ENOMEM;
}

static bool is_in_memory(const struct region *region, vaddr_t address)
{
    const pte_t *entry = page_table_find(&current->space->map, address);

    if (entry && zero_page_is_in(*entry))
        return true;
    if (entry && (pte_is_resident(*entry) || pte_kind(*entry) == PTE_SWAPPED))
        return page_in_frame(*entry);
    return region->object && region_object_bytes(region, address) &&
           pte_is_resident(object_page(region->object, region_page(region, address)));
}

/* Gives a byte for each page. In a region with no object, only pages with an entry can count. */
static void find_resident(vaddr_t start, vaddr_t end, uint8_t *answers)
{
    memset(answers, false, (end - start) / PAGE_SIZE);
    for_each_region(region, &current->space->regions, start, end) {
        vaddr_t at = MAX(start, region->start), stop = MIN(end, region->end);

        while (region->object ? at < stop : !!page_table_next(&current->space->map, &at, stop)) {
            answers[(at - start) / PAGE_SIZE] = is_in_memory(region, at);
            at += PAGE_SIZE;
        }
    }
}

SYSCALL(SYS_MINCORE, sys_mincore, vaddr_t start, uint32_t size, vaddr_t vector)
{
    uint8_t answers[TABLE_ENTRIES];
    vaddr_t end;
    int error = range_check(start, size, &end);

    if (error || !is_mapped(start, end))
        return error ? error : -ENOMEM;
    for (vaddr_t at = start; !error && at < end; at += TABLE_SPAN) {
        vaddr_t stop = MIN(end, at + TABLE_SPAN);

        find_resident(at, stop, answers);
        error = user_write(vector + (at - start) / PAGE_SIZE, answers, (stop - at) / PAGE_SIZE);
    }
    return error;
}
