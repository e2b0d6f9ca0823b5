/* Calls that map and protect memory. They check the arguments; mm/operations does the work. */
#include "kernel/linux/syscall/memory.h"

#include "kernel/linux/fs/regular.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/memory/mlock.h"
#include "kernel/linux/memory/quota.h"
#include "kernel/linux/syscall/residency.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/storage/transit.h"
#include "kernel/study/zero_page.h"
#include "mm/operations/ranges.h"

SYSCALL(SYS_BRK, sys_brk, vaddr_t end)
{
    struct space *space = current->space;
    uint32_t growth =
        end > space->heap_end ? page_round_up(end) - page_round_up(space->heap_end) : 0;

    if (!growth || (quota_allows(RLIMIT_AS, growth) && quota_allows(RLIMIT_DATA, growth)))
        range_set_break(space, end);
    if (growth && space->heap_end == end && space->new_regions_lock != LOCK_NOTHING)
        memory_load_locked(page_round_up(end) - growth, page_round_up(end));
    return space->heap_end;
}

static int choose_range(struct region *region, vaddr_t address, uint32_t size, uint32_t flags)
{
    if (!(flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)))
        address = range_choose_address(current->space, page_round_down(address), size);
    else if (page_offset(address))
        return -EINVAL;
    else if (address < USER_START)
        return -EPERM;

    if (!address || !is_user_range(address, size))
        return -ENOMEM;
    region->start = address;
    region->end = address + size;
    if ((flags & MAP_FIXED_NOREPLACE) &&
        !region_range_is_free(&current->space->regions, region->start, region->end))
        return -EEXIST;
    return 0;
}

static int check_flags(uint32_t flags)
{
    uint32_t type = flags & MAP_TYPE;

    if (type != MAP_PRIVATE && type != MAP_SHARED &&
        (type != MAP_SHARED_VALIDATE || (flags & MAP_ANONYMOUS)))
        return -EINVAL;
    if (type == MAP_SHARED_VALIDATE && (flags & ~MAP_VALIDATED))
        return -EOPNOTSUPP;
    if ((flags & MAP_GROWSDOWN) && (type != MAP_PRIVATE || !(flags & MAP_ANONYMOUS)))
        return -EINVAL;
    if (flags & MAP_HUGETLB) /* as in a Linux with no huge pages set aside */
        return flags & MAP_ANONYMOUS ? -ENOMEM : -EINVAL;
    return 0;
}

/* As in Linux, whatever a mapping replaces counts in its favour; but not if it is to be locked. */
static int check_limits(const struct region *region)
{
    uint32_t size = region->end - region->start;
    uint32_t growth = size - quota_bytes(RLIMIT_AS, region->start, region->end);
    int error =
        region->is_locked ? memory_may_lock(lock_bytes_with(current->space, 0, 0) + size) : 0;

    if (error)
        return error == -ENOMEM ? -EAGAIN : error;
    if (quota_counts(RLIMIT_DATA, region) && !quota_allows(RLIMIT_DATA, growth))
        return -ENOMEM;
    return quota_allows(RLIMIT_AS, growth) ? 0 : -ENOMEM;
}

/* Shared memory with no file gets an object all the same, so that a child finds the same pages. */
static int add_region(struct region region)
{
    struct object *anonymous = NULL;

    if (region.is_shared && !region.object) {
        anonymous = object_create(OBJECT_ANONYMOUS, NULL, region.end - region.start);
        if (!anonymous)
            return -ENOMEM;
        region.object = anonymous;
        region.first_page = 0;
    }

    int error = range_add(current->space, region);
    object_release(anonymous);
    return error;
}

int memory_map(struct region region, vaddr_t address, uint32_t size, uint32_t flags)
{
    region.is_locked = current->space->new_regions_lock != LOCK_NOTHING;

    int error = choose_range(&region, address, size, flags);
    if (error || (error = check_limits(&region)) || (error = add_region(region)))
        return error;
    if (region.is_locked)
        memory_load_locked(region.start, region.end);
    return region.start;
}

SYSCALL(SYS_MMAP2, sys_mmap2, vaddr_t address, uint32_t size, uint32_t protection, uint32_t flags,
        uint32_t descriptor, uint32_t first_page)
{
    struct file *file = flags & MAP_ANONYMOUS ? NULL : syscall_file(descriptor);
    struct region region = {
        .first_page = file ? first_page : 0,
        .protection = protection & PROT_ALL,
        .is_shared = (flags & MAP_TYPE) != MAP_PRIVATE,
        .is_stack = flags & MAP_GROWSDOWN,
        .is_locked = (flags & MAP_LOCKED) || current->space->new_regions_lock != LOCK_NOTHING,
    };

    if (!file && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (size == 0)
        return -EINVAL;
    if (size > KERNEL_BASE) /* POSIX puts the end of the largest file first */
        return (uint64_t)region.first_page * PAGE_SIZE + size > UINT32_MAX ? -EOVERFLOW : -ENOMEM;
    size = page_round_up(size);
    if (region.first_page + size / PAGE_SIZE < region.first_page)
        return -EOVERFLOW;

    int error = check_flags(flags);
    if (error || (error = choose_range(&region, address, size, flags)) ||
        (error = check_limits(&region)) ||
        (file && (error = file_prepare_mapping(file, &region))) || (error = add_region(region)))
        return error;
    if (region.is_locked)
        memory_load_locked(region.start, region.end);
    else if ((flags & (MAP_POPULATE | MAP_NONBLOCK)) == MAP_POPULATE)
        memory_populate(region.start, region.end, false);
    return region.start;
}

/* The oldest form has its arguments in memory, and its offset in bytes. */
SYSCALL(SYS_MMAP, sys_mmap, vaddr_t arguments)
{
    uint32_t word[6];

    if (user_read(word, arguments, sizeof(word)) < 0)
        return -EFAULT;
    if (page_offset(word[5]))
        return -EINVAL;
    return sys_mmap2(word[0], word[1], word[2], word[3], word[4], word[5] / PAGE_SIZE);
}

/* How much of a range would newly count against RLIMIT_DATA, were it made writable. */
static uint32_t new_data(vaddr_t start, vaddr_t end)
{
    uint32_t bytes = 0;

    for_each_region(region, &current->space->regions, start, end)
        if (!(region->protection & PROT_WRITE) && !region->is_shared && !region->is_stack)
            bytes += region_overlap(region, start, end);
    return bytes;
}

SYSCALL(SYS_MPROTECT, sys_mprotect, vaddr_t start, uint32_t size, uint32_t protection)
{
    vaddr_t end;
    int error = range_check(start, size, &end);

    if (error || size == 0)
        return error;
    if (protection & ~(PROT_ALL | PROT_SEM | PROT_GROWSDOWN))
        return -EINVAL;
    if (protection & PROT_GROWSDOWN) {
        const struct region *stack = region_from(&current->space->regions, start);

        if (!stack || stack->start >= end)
            return -ENOMEM;
        if (!stack->is_stack)
            return -EINVAL;
        start = stack->start;
    }

    uint32_t growth = protection & PROT_WRITE ? new_data(start, end) : 0;
    if (growth && !quota_allows(RLIMIT_DATA, growth))
        return -ENOMEM;
    error = range_protect(current->space, start, end, protection & PROT_ALL);
    transit_hide_range(current->space, start, end);
    if (!error && !(protection & PROT_ALL))
        zero_page_unmap(current->space, start, end);
    if (!error)
        notices_describe_again(current->space, start, end);
    return error;
}
