/* Calls that ask for a file's pages to be written, read early or dropped. Swap is their disk. */
#include "kernel/linux/syscall/syscall.h"
#include "kernel/study/options.h"
#include "kernel/study/storage/hints.h"
#include "mm/ahead/lib/reader.h"

#define SYNC_RANGE_FLAGS 0x7 /* to wait before, to write, and to wait after */
#define SYNC_RANGE_WRITE 0x2

enum {
    POSIX_FADV_NORMAL,
    POSIX_FADV_RANDOM,
    POSIX_FADV_SEQUENTIAL,
    POSIX_FADV_WILLNEED,
    POSIX_FADV_DONTNEED,
    POSIX_FADV_NOREUSE,
};

struct pages {
    uint32_t first, end;
};

/* Those that a range of bytes touches, or else those that it covers. A size of 0 means the rest. */
static struct pages pages_of(const struct object *object, uint64_t offset, uint64_t size,
                             bool only_whole)
{
    uint32_t start = MIN(offset, object->size);
    uint32_t stop =
        size && size < object->size - start ? start + size : page_round_up(object->size);

    if (only_whole)
        return (struct pages){page_round_up(start) / PAGE_SIZE, stop / PAGE_SIZE};
    return (struct pages){start / PAGE_SIZE,
                          offset < object->size ? page_round_up(stop) / PAGE_SIZE : 0};
}

static void sync_bytes(const struct file *file, uint64_t offset, uint64_t size)
{
    if (!node_is_file(file->node))
        return;

    struct pages pages = pages_of(file->node->object, offset, size, false);
    hints_sync(file->node->object, pages.first, pages.end);
}

SYSCALL(SYS_FSYNC, sys_fsync, uint32_t descriptor)
{
    const struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    sync_bytes(file, 0, 0);
    return node_is_file(file->node) || node_is_directory(file->node) ? 0 : -EINVAL;
}
SYSCALL_ALIAS(SYS_FDATASYNC, sys_fsync);

SYSCALL(SYS_SYNC_FILE_RANGE, sys_sync_file_range, uint32_t descriptor, uint32_t offset_low,
        uint32_t offset_high, uint32_t size_low, uint32_t size_high, uint32_t flags)
{
    const struct file *file = syscall_file(descriptor);
    int64_t offset = syscall_join(offset_low, offset_high),
            size = syscall_join(size_low, size_high);

    if (!file)
        return -EBADF;
    if ((flags & ~SYNC_RANGE_FLAGS) || offset < 0 || size < 0 || size > INT64_MAX - offset)
        return -EINVAL;
    if (flags & SYNC_RANGE_WRITE)
        sync_bytes(file, offset, size);
    return node_is_file(file->node) || node_is_directory(file->node) ? 0 : -ESPIPE;
}

SYSCALL(SYS_SYNC, sys_sync, void)
{
    hints_sync_all();
    return 0;
}

SYSCALL(SYS_SYNCFS, sys_syncfs, uint32_t descriptor)
{
    return syscall_file(descriptor) ? sys_sync() : -EBADF;
}

static void read_early(struct object *object, uint64_t offset, uint64_t size)
{
    struct pages pages = pages_of(object, offset, size, false);

    if (pages.first < pages.end)
        hints_will_need((struct origin){current->space, NULL, object, pages.first},
                        pages.end - pages.first);
}

/* With neither option, as on Linux's tmpfs, no page is dropped. */
static void drop(struct object *object, uint64_t offset, uint64_t size)
{
    struct pages pages = pages_of(object, offset, size, true);

    if (study_settings->read_ahead.type || study_settings->caches_reads)
        hints_drop_cached(object, pages.first, pages.end);
}

static int advise(uint32_t descriptor, int64_t offset, int64_t size, uint32_t advice)
{
    static const uint8_t orders[] = {[POSIX_FADV_NORMAL] = ADVICE_NORMAL,
                                     [POSIX_FADV_RANDOM] = ADVICE_RANDOM,
                                     [POSIX_FADV_SEQUENTIAL] = ADVICE_SEQUENTIAL};
    struct file *file = syscall_file(descriptor);

    if (!file || (file->node->mode & S_IFMT) == S_IFIFO)
        return file ? -ESPIPE : -EBADF;
    if (size < 0 || advice > POSIX_FADV_NOREUSE)
        return -EINVAL;
    if (advice < ARRAY_LENGTH(orders))
        file->advice = orders[advice];
    else if (advice == POSIX_FADV_WILLNEED && node_is_file(file->node))
        read_early(file->node->object, offset, size);
    else if (advice == POSIX_FADV_DONTNEED && node_is_file(file->node))
        drop(file->node->object, offset, size);
    return 0;
}

SYSCALL(SYS_FADVISE64, sys_fadvise64, uint32_t descriptor, uint32_t low, uint32_t high,
        uint32_t size, uint32_t advice)
{
    return advise(descriptor, syscall_join(low, high), size, advice);
}

SYSCALL(SYS_FADVISE64_64, sys_fadvise64_64, uint32_t descriptor, uint32_t low, uint32_t high,
        uint32_t size_low, uint32_t size_high, uint32_t advice)
{
    return advise(descriptor, syscall_join(low, high), syscall_join(size_low, size_high), advice);
}

SYSCALL(SYS_READAHEAD, sys_readahead, uint32_t descriptor, uint32_t low, uint32_t high,
        uint32_t size)
{
    const struct file *file = syscall_file(descriptor);

    if (!file || !file_is_readable(file))
        return -EBADF;
    if (!node_is_file(file->node))
        return -EINVAL;
    read_early(file->node->object, syscall_join(low, high), size);
    return 0;
}
