/* Reading, writing and seeking. */
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/fs/directory.h"
#include "kernel/linux/syscall/syscall.h"

#define MAX_VECTORS 1024

/* Flags of preadv2 and pwritev2. The first three ask for haste or for a sync, which RAM gives. */
#define RWF_HINTS  0x07
#define RWF_APPEND 0x10

typedef int transfer_t(uint32_t descriptor, vaddr_t buffer, uint32_t size);

struct io_vector {
    vaddr_t buffer;
    uint32_t size;
};

static bool can_read(const struct file *file)
{
    return file && file_is_readable(file) && file->type->read;
}

static bool can_write(const struct file *file)
{
    return file && file_is_writable(file) && file->type->write;
}

SYSCALL(SYS_READ, sys_read, uint32_t descriptor, vaddr_t buffer, uint32_t size)
{
    struct file *file = syscall_file(descriptor);

    return can_read(file) ? file->type->read(file, buffer, MIN(size, MAX_TRANSFER)) : -EBADF;
}

SYSCALL(SYS_WRITE, sys_write, uint32_t descriptor, vaddr_t buffer, uint32_t size)
{
    struct file *file = syscall_file(descriptor);

    return can_write(file) ? file->type->write(file, buffer, MIN(size, MAX_TRANSFER)) : -EBADF;
}

static int read_vector(struct io_vector *vector, vaddr_t vectors, uint32_t index)
{
    if (user_read(vector, vectors + index * sizeof(*vector), sizeof(*vector)) < 0)
        return -EFAULT;
    return vector->size > INT32_MAX ? -EINVAL : 0;
}

/*
 * Another writer can run only while this one sleeps. So the parts of a small writev stay together
 * if it waits for all their room before it writes the first.
 */
static int await_room_for_all(struct file *file, vaddr_t vectors, uint32_t count)
{
    uint64_t total = 0;

    if (!file->type->await_room || (file_poll(file) & POLLOUT))
        return 0;
    for (uint32_t i = 0; i < count; i++) {
        struct io_vector vector;
        int error = read_vector(&vector, vectors, i);

        if (error)
            return error;
        total += vector.size;
    }
    return file->type->await_room(file, MIN(total, MAX_TRANSFER));
}

static int transfer_vectors(struct file *file, bool is_write, vaddr_t vectors, uint32_t count)
{
    int total = 0;

    if (!(is_write ? can_write(file) : can_read(file)))
        return -EBADF;
    if (count > MAX_VECTORS)
        return -EINVAL;
    for (uint32_t i = 0; i < count; i++) {
        struct io_vector vector;
        int done = read_vector(&vector, vectors, i);

        if (done == 0 && i == 0 && is_write)
            done = await_room_for_all(file, vectors, count);
        if (done == 0)
            done = (is_write ? file->type->write : file->type->read)(
                file, vector.buffer, MIN(vector.size, MAX_TRANSFER - total));
        if (done < 0)
            return total ? total : done;
        total += done;
        /* Like read, readv waits only for its first byte. */
        if ((uint32_t)done < vector.size || (total && !is_write && !(file_poll(file) & POLLIN)))
            break;
    }
    return total;
}

SYSCALL(SYS_READV, sys_readv, uint32_t descriptor, vaddr_t vectors, uint32_t count)
{
    return transfer_vectors(syscall_file(descriptor), false, vectors, count);
}

SYSCALL(SYS_WRITEV, sys_writev, uint32_t descriptor, vaddr_t vectors, uint32_t count)
{
    return transfer_vectors(syscall_file(descriptor), true, vectors, count);
}

/* A file that can seek never sleeps, so no other process sees the borrowed offset. */
static int transfer_at(transfer_t *transfer, uint32_t descriptor, vaddr_t buffer, uint32_t size,
                       int64_t offset)
{
    struct file *file = syscall_file(descriptor);

    if (offset < 0)
        return -EINVAL;
    if (!file || !file->type->can_seek)
        return file ? -ESPIPE : -EBADF;

    uint64_t before = file->offset;
    file->offset = offset;
    int result = transfer(descriptor, buffer, size);
    file->offset = before;
    return result;
}

SYSCALL(SYS_PREAD64, sys_pread64, uint32_t descriptor, vaddr_t buffer, uint32_t size, uint32_t low,
        uint32_t high)
{
    return transfer_at(sys_read, descriptor, buffer, size, syscall_join(low, high));
}

SYSCALL(SYS_PWRITE64, sys_pwrite64, uint32_t descriptor, vaddr_t buffer, uint32_t size,
        uint32_t low, uint32_t high)
{
    return transfer_at(sys_write, descriptor, buffer, size, syscall_join(low, high));
}

SYSCALL(SYS_PREADV, sys_preadv, uint32_t descriptor, vaddr_t vectors, uint32_t count, uint32_t low,
        uint32_t high)
{
    return transfer_at(sys_readv, descriptor, vectors, count, syscall_join(low, high));
}

SYSCALL(SYS_PWRITEV, sys_pwritev, uint32_t descriptor, vaddr_t vectors, uint32_t count,
        uint32_t low, uint32_t high)
{
    return transfer_at(sys_writev, descriptor, vectors, count, syscall_join(low, high));
}

/* In the second versions, an offset of -1 means the file's own. */
static int transfer_with_flags(transfer_t *transfer, uint32_t descriptor, vaddr_t vectors,
                               uint32_t count, int64_t offset, uint32_t flags)
{
    struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    if (flags & ~(RWF_HINTS | RWF_APPEND))
        return -EOPNOTSUPP;

    uint32_t borrowed = (flags & RWF_APPEND) && file->type->can_seek ? O_APPEND & ~file->flags : 0;
    file->flags |= borrowed;
    int result = offset == -1 ? transfer(descriptor, vectors, count)
                              : transfer_at(transfer, descriptor, vectors, count, offset);
    file->flags &= ~borrowed;
    return result;
}

SYSCALL(SYS_PREADV2, sys_preadv2, uint32_t descriptor, vaddr_t vectors, uint32_t count,
        uint32_t low, uint32_t high, uint32_t flags)
{
    return transfer_with_flags(sys_readv, descriptor, vectors, count, syscall_join(low, high),
                               flags);
}

SYSCALL(SYS_PWRITEV2, sys_pwritev2, uint32_t descriptor, vaddr_t vectors, uint32_t count,
        uint32_t low, uint32_t high, uint32_t flags)
{
    return transfer_with_flags(sys_writev, descriptor, vectors, count, syscall_join(low, high),
                               flags);
}

/* Returns the new offset or a negated errno. It shows no hole but the one at a file's end. */
static int64_t seek(struct file *file, int64_t distance, uint32_t from)
{
    if (!file || !file->type->can_seek)
        return file ? -ESPIPE : -EBADF;

    if (device_number(file->node) && from <= SEEK_HOLE)
        return 0; /* such as /dev/zero, which is the same everywhere */

    uint64_t size = node_size(file->node);
    const uint64_t places[] = {
        [SEEK_SET] = distance,        [SEEK_CUR] = file->offset + distance,
        [SEEK_END] = size + distance, [SEEK_DATA] = distance,
        [SEEK_HOLE] = size,
    };
    if ((from == SEEK_DATA || from == SEEK_HOLE) && (uint64_t)distance >= size)
        return -ENXIO;
    if (from > SEEK_HOLE || places[from] > INT64_MAX)
        return -EINVAL;
    file->offset = places[from];
    return file->offset;
}

SYSCALL(SYS_LSEEK, sys_lseek, uint32_t descriptor, int32_t distance, uint32_t from)
{
    int64_t offset = seek(syscall_file(descriptor), distance, from);

    return offset > INT32_MAX ? -EOVERFLOW : offset;
}

SYSCALL(SYS_LLSEEK, sys_llseek, uint32_t descriptor, uint32_t high, uint32_t low, vaddr_t result,
        uint32_t from)
{
    int64_t offset = seek(syscall_file(descriptor), syscall_join(low, high), from);

    return offset < 0 ? offset : user_write(result, &offset, sizeof(offset));
}

SYSCALL(SYS_GETDENTS64, sys_getdents64, uint32_t descriptor, vaddr_t buffer, uint32_t size)
{
    struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    return node_is_directory(file->node) ? directory_list(file, buffer, size) : -ENOTDIR;
}
