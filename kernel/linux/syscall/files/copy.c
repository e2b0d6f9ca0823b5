/* Copying from one file to another, with no buffer in the program. */
#include "kernel/linux/fs/regular.h"
#include "kernel/linux/syscall/syscall.h"

/* One end of a copy. Its offset is the file's own, unless the program points to another. */
struct end {
    struct file *file;
    vaddr_t pointer;
    uint32_t width;
    uint64_t offset;
};

static int begin_copy(struct end *end)
{
    if (!node_is_file(end->file->node))
        return node_is_directory(end->file->node) ? -EISDIR : -EINVAL;
    end->offset = end->pointer ? 0 : end->file->offset;
    if (end->pointer && user_read(&end->offset, end->pointer, end->width) < 0)
        return -EFAULT;
    return end->offset >> (8 * end->width - 1) ? -EINVAL : 0;
}

static int end_copy(struct end *end, uint32_t count)
{
    end->offset += count;
    if (end->pointer)
        return user_write(end->pointer, &end->offset, end->width);
    end->file->offset = end->offset;
    return 0;
}

/* Only between regular files. On EINVAL, programs fall back on read and write. */
static int copy(struct end from, struct end to, uint32_t size)
{
    int error;

    if (!from.file || !to.file || !file_is_readable(from.file) || !file_is_writable(to.file))
        return -EBADF;
    if ((error = begin_copy(&from)) || (error = begin_copy(&to)))
        return error;

    uint32_t file_size = node_size(from.file->node);
    size = from.offset < file_size ? MIN(MIN(size, MAX_TRANSFER), file_size - from.offset) : 0;
    if ((to.file->flags & O_APPEND) ||
        (from.file->node == to.file->node && from.offset < to.offset + size &&
         to.offset < from.offset + size))
        return -EINVAL;

    int count = regular_copy(from.file, from.offset, to.file, to.offset, size);
    return count > 0 && (end_copy(&from, count) < 0 || end_copy(&to, count) < 0) ? -EFAULT : count;
}

static struct end end_at(uint32_t descriptor, vaddr_t pointer, uint32_t width)
{
    return (struct end){syscall_file(descriptor), pointer, width, 0};
}

SYSCALL(SYS_COPY_FILE_RANGE, sys_copy_file_range, uint32_t from, vaddr_t from_offset, uint32_t to,
        vaddr_t to_offset, uint32_t size, uint32_t flags)
{
    if (syscall_file(to) && (syscall_file(to)->flags & O_APPEND))
        return -EBADF;
    return flags ? -EINVAL : copy(end_at(from, from_offset, 8), end_at(to, to_offset, 8), size);
}

SYSCALL(SYS_SENDFILE, sys_sendfile, uint32_t to, uint32_t from, vaddr_t offset, uint32_t size)
{
    return copy(end_at(from, offset, 4), end_at(to, 0, 8), size);
}

SYSCALL(SYS_SENDFILE64, sys_sendfile64, uint32_t to, uint32_t from, vaddr_t offset, uint32_t size)
{
    return copy(end_at(from, offset, 8), end_at(to, 0, 8), size);
}
