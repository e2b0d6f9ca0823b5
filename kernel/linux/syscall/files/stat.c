/* The stat family, which gives the same facts in two layouts. */
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/syscall/syscall.h"

#define BLOCKS_PER_PAGE   (PAGE_SIZE / 512)
#define STATX_BASIC_STATS 0x7ff

/* These are about mounts and network file systems. */
#define IDLE_FLAGS (AT_NO_AUTOMOUNT | AT_STATX_SYNC_TYPE)

struct __attribute__((packed)) stat64 {
    uint64_t device;
    uint32_t unused, short_inode, mode, links, user, group;
    uint64_t special_device;
    uint32_t unused_too;
    uint64_t size;
    uint32_t block_size;
    uint64_t blocks;
    uint32_t times[6];
    uint64_t inode;
};

struct statx {
    uint32_t mask, block_size;
    uint64_t attributes;
    uint32_t links, user, group, mode;
    uint64_t inode, size, blocks, known_attributes;
    struct {
        struct moment moment;
        uint32_t unused;
    } accessed, born, changed, modified;
    uint32_t special_major, special_minor, device_major, device_minor;
    uint8_t unused[112];
};

/* A directory is also named by its own ".", and by the ".." of each directory in it. */
static uint32_t links_of(const struct node *node)
{
    uint32_t links = node->links;

    if (!node_is_directory(node) || !links)
        return links;
    for (const struct name *name = NULL; (name = tree_next(node, name));)
        links += node_is_directory(name->node);
    return links + 1;
}

/* The pages that hold the initrd's bytes or have been used. The others are holes. */
static uint32_t blocks_of(const struct node *node)
{
    const struct object *object = node->object;
    uint32_t pages = object ? page_round_up(object->base_size) / PAGE_SIZE : 0;

    for (uint32_t index = pages; object && index < object->page_count; index++)
        pages += object_page(object, index) != PTE_EMPTY;
    return pages * BLOCKS_PER_PAGE;
}

static int write_stat64(vaddr_t result, struct node *node)
{
    access_note_stores(node);

    struct stat64 stat = {
        .device = STORE_DEVICE,
        .short_inode = node->number,
        .inode = node->number,
        .mode = node->mode,
        .links = links_of(node),
        .user = node->user,
        .group = node->group,
        .special_device = device_number(node),
        .size = node_size(node),
        .block_size = PAGE_SIZE,
        .blocks = blocks_of(node),
        .times = {node->accessed.seconds, node->accessed.nanoseconds, node->modified.seconds,
                  node->modified.nanoseconds, node->changed.seconds, node->changed.nanoseconds},
    };
    return user_write(result, &stat, sizeof(stat));
}

SYSCALL(SYS_FSTAT64, sys_fstat64, uint32_t descriptor, vaddr_t result)
{
    const struct file *file = syscall_any_file(descriptor);

    return file ? write_stat64(result, file->node) : -EBADF;
}

SYSCALL(SYS_FSTATAT64, sys_fstatat64, int directory, vaddr_t path, vaddr_t result, uint32_t flags)
{
    struct node *node;
    int error = syscall_find(directory, path, flags & ~IDLE_FLAGS, &node);

    return error ? error : write_stat64(result, node);
}

SYSCALL(SYS_STAT64, sys_stat64, vaddr_t path, vaddr_t result)
{
    return sys_fstatat64(AT_FDCWD, path, result, 0);
}

SYSCALL(SYS_LSTAT64, sys_lstat64, vaddr_t path, vaddr_t result)
{
    return sys_fstatat64(AT_FDCWD, path, result, AT_SYMLINK_NOFOLLOW);
}

SYSCALL(SYS_STATX, sys_statx, int directory, vaddr_t path, uint32_t flags, UNUSED uint32_t wanted,
        vaddr_t result)
{
    struct node *node;
    int error = syscall_find(directory, path, flags & ~IDLE_FLAGS, &node);

    if (error)
        return error;
    access_note_stores(node);

    struct statx stat = {
        .mask = STATX_BASIC_STATS,
        .block_size = PAGE_SIZE,
        .links = links_of(node),
        .user = node->user,
        .group = node->group,
        .mode = node->mode,
        .inode = node->number,
        .size = node_size(node),
        .blocks = blocks_of(node),
        .accessed.moment = node->accessed,
        .changed.moment = node->changed,
        .modified.moment = node->modified,
        .special_major = device_number(node) >> 8,
        .special_minor = device_number(node) & 0xff,
        .device_minor = STORE_DEVICE,
    };
    return user_write(result, &stat, sizeof(stat));
}
