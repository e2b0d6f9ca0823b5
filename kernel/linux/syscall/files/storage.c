/* Calls that change a file's size, reserve room for it, or ask how much room is left. */
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/regular.h"
#include "kernel/linux/syscall/syscall.h"

#define TMPFS_MAGIC 0x01021994 /* the C library checks that /dev/shm is of this kind */
#define ST_VALID    0x20

struct __attribute__((packed)) statfs64 {
    uint32_t type, block_size;
    uint64_t blocks, free, available, nodes, free_nodes;
    uint32_t id[2], name_limit, fragment_size, flags, unused[4];
};

SYSCALL(SYS_TRUNCATE64, sys_truncate64, vaddr_t path, uint32_t low, int32_t high)
{
    struct node *node;
    int error = high < 0 ? -EINVAL : syscall_find(AT_FDCWD, path, 0, &node);

    if (error)
        return error;
    if (!node_is_file(node))
        return node_is_directory(node) ? -EISDIR : -EINVAL;
    error = access_check_open(node, MAY_WRITE);
    return error ? error : regular_resize(node, syscall_join(low, high));
}

SYSCALL(SYS_FTRUNCATE64, sys_ftruncate64, uint32_t descriptor, uint32_t low, int32_t high)
{
    const struct file *file = syscall_file(descriptor);

    if (high >= 0 && !file)
        return -EBADF;
    if (high < 0 || !file_is_writable(file) || !node_is_file(file->node))
        return -EINVAL;
    if (!(file->flags & O_LARGEFILE) && syscall_join(low, high) > INT32_MAX)
        return -EINVAL;
    return regular_resize(file->node, syscall_join(low, high));
}

SYSCALL(SYS_TRUNCATE, sys_truncate, vaddr_t path, int32_t size)
{
    return sys_truncate64(path, size, size < 0 ? -1 : 0);
}

SYSCALL(SYS_FTRUNCATE, sys_ftruncate, uint32_t descriptor, int32_t size)
{
    return sys_ftruncate64(descriptor, size, size < 0 ? -1 : 0);
}

SYSCALL(SYS_FALLOCATE, sys_fallocate, uint32_t descriptor, uint32_t mode, uint32_t offset_low,
        uint32_t offset_high, uint32_t size_low, uint32_t size_high)
{
    const struct file *file = syscall_file(descriptor);
    int64_t offset = syscall_join(offset_low, offset_high),
            size = syscall_join(size_low, size_high);

    if (file && (offset < 0 || size <= 0))
        return -EINVAL;
    if (!file || !file_is_writable(file))
        return -EBADF;
    if (!node_is_file(file->node))
        return (file->node->mode & S_IFMT) == S_IFIFO ? -ESPIPE : -ENODEV;
    return regular_allocate(file->node, mode, offset, size);
}

/* The blocks are the pages that files may fill. A count of 0 nodes means no fixed limit. */
static int describe_store(uint32_t size, vaddr_t result)
{
    uint32_t limit = object_file_limit(), free = limit - MIN(limit, object_file_pages());
    struct statfs64 store = {
        .type = TMPFS_MAGIC,
        .block_size = PAGE_SIZE,
        .blocks = limit,
        .free = free,
        .available = free,
        .name_limit = NAME_MAX,
        .fragment_size = PAGE_SIZE,
        .flags = ST_VALID,
    };

    return size == sizeof(store) ? user_write(result, &store, sizeof(store)) : -EINVAL;
}

SYSCALL(SYS_STATFS64, sys_statfs64, vaddr_t path, uint32_t size, vaddr_t result)
{
    struct node *node;
    int error = syscall_find(AT_FDCWD, path, 0, &node);

    return error ? error : describe_store(size, result);
}

SYSCALL(SYS_FSTATFS64, sys_fstatfs64, uint32_t descriptor, uint32_t size, vaddr_t result)
{
    return syscall_any_file(descriptor) ? describe_store(size, result) : -EBADF;
}

/* The old layout has the same fields, all of 32 bits. */
static int describe_narrowly(vaddr_t result)
{
    uint32_t limit = object_file_limit(), free = limit - MIN(limit, object_file_pages());
    uint32_t fields[16] = {TMPFS_MAGIC, PAGE_SIZE,      limit,     free,
                           free,        [9] = NAME_MAX, PAGE_SIZE, ST_VALID};

    return user_write(result, fields, sizeof(fields));
}

SYSCALL(SYS_STATFS, sys_statfs, vaddr_t path, vaddr_t result)
{
    struct node *node;
    int error = syscall_find(AT_FDCWD, path, 0, &node);

    return error ? error : describe_narrowly(result);
}

SYSCALL(SYS_FSTATFS, sys_fstatfs, uint32_t descriptor, vaddr_t result)
{
    return syscall_any_file(descriptor) ? describe_narrowly(result) : -EBADF;
}
