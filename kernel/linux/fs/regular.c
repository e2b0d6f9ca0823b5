/* Checks limits and seals, and updates times. The paging is in kernel/linux/memory/file_pages.c. */
#include "kernel/linux/fs/regular.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/study/options.h"
#include "kernel/study/storage/storage.h"

#define WRITE_SEALS (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)
#define ALL_SEALS   (F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | WRITE_SEALS)

/* All bytes pass through here, because a fault on the user's buffer can evict the file's page. */
static uint8_t piece[PAGE_SIZE];

/* To a program that writes, a shortage of any kind is a full disk. */
static int as_store_error(int error)
{
    return error == -ENOMEM ? -ENOSPC : error;
}

static uint32_t size_limit(void)
{
    return MIN(current->linux->limits[RLIMIT_FSIZE].soft, OBJECT_MAX_SIZE);
}

static int check_size(uint64_t size)
{
    uint32_t own_limit = current->linux->limits[RLIMIT_FSIZE].soft;

    if (size > own_limit && own_limit != RLIM_INFINITY)
        signal_raise(SIGXFSZ);
    return size > size_limit() ? -EFBIG : 0;
}

/* Returns how many of the bytes may be written, or a negated errno. */
static int check_write(const struct file *file, uint64_t offset, uint32_t size)
{
    const struct node *node = file->node;
    uint32_t limit = file->flags & O_LARGEFILE ? size_limit() : MIN(size_limit(), INT32_MAX);

    if (size == 0)
        return 0;
    if (check_size(offset + 1) < 0 || offset >= limit)
        return -EFBIG;
    if ((node->seals & WRITE_SEALS) ||
        ((node->seals & F_SEAL_GROW) && offset + size > node_size(node)))
        return -EPERM;
    return MIN(size, limit - offset);
}

static int check_resize(const struct node *node, uint64_t size)
{
    if (size > node_size(node))
        return node->seals & F_SEAL_GROW ? -EPERM : check_size(size);
    return size < node_size(node) && (node->seals & F_SEAL_SHRINK) ? -EPERM : 0;
}

/* An object's array has an entry for every page up to the last one used, even for holes. */
static bool can_reach(const struct object *object, uint32_t offset)
{
    uint32_t index = offset / PAGE_SIZE;

    return index < object->page_count ||
           2 * index * sizeof(pte_t) / PAGE_SIZE <= file_pages_spare_frames();
}

static void note_write(struct node *node)
{
    if (!access_is_root())
        access_drop_set_ids(node);
    access_note_write(node);
}

static int open_regular(struct file *file)
{
    if (file_is_writable(file))
        file_pages_make_writable(file->node->object);
    return 0;
}

/* It is a program's read that begins to cache a file. Exec's look at the headers does not. */
static int fill_piece(const struct file *file, uint32_t offset, uint32_t size)
{
    struct object *object = file->node->object;

    if (object->kind == OBJECT_INITRD && study_settings->caches_reads)
        file_pages_begin_caching(object);
    storage_advise_reads(file->advice);

    int error = file_pages_read(current->space, object, offset, piece, size);
    storage_advise_reads(ADVICE_NORMAL);
    return error;
}

static int read_piece(struct object *object, struct file *file, vaddr_t buffer, uint32_t size)
{
    /* The initrd's bytes cannot be evicted, so they need no second copy. */
    if (object->kind == OBJECT_INITRD && !study_settings->caches_reads)
        return user_write(buffer, object->base + file->offset, size);

    int error = fill_piece(file, file->offset, size);
    return error ? error : user_write(buffer, piece, size);
}

static int read_regular(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct object *object = file->node->object;

    if (!(file->flags & O_NOATIME))
        access_note_read(file->node);
    size = file->offset < object->size ? MIN(size, object->size - file->offset) : 0;
    for (uint32_t done = 0, step; done < size; done += step, file->offset += step) {
        step = file_step(buffer + done, size - done);

        int error = read_piece(object, file, buffer + done, step);
        if (error)
            return done ? (int)done : error;
    }
    return size;
}

static int write_piece(struct node *node, uint32_t offset, uint32_t size)
{
    if (!can_reach(node->object, offset))
        return -ENOSPC;
    return as_store_error(file_pages_write(current->space, node->object, offset, piece, size));
}

static int write_regular(struct file *file, vaddr_t buffer, uint32_t size)
{
    uint64_t offset = file->flags & O_APPEND ? node_size(file->node) : file->offset;
    int allowed = check_write(file, offset, size), error = 0, done = 0;

    if (allowed <= 0)
        return allowed;
    for (uint32_t step; done < allowed; done += step) {
        step = file_step(offset + done, file_step(buffer + done, allowed - done));
        if ((error = user_read(piece, buffer + done, step)) ||
            (error = write_piece(file->node, offset + done, step)))
            break;
    }
    if (!done)
        return error;
    file->offset = offset + done;
    note_write(file->node);
    return done;
}

static int control_regular(struct file *file, uint32_t request, vaddr_t argument)
{
    int32_t left = node_size(file->node) - file->offset;

    return request == FIONREAD ? user_write(argument, &left, sizeof(left)) : -ENOTTY;
}

const struct file_type regular_type = {
    .can_seek = true,
    .open = open_regular,
    .read = read_regular,
    .write = write_regular,
    .control = control_regular,
};

static int resize(struct node *node, uint64_t size)
{
    int error = check_resize(node, size);

    if (error)
        return error;
    file_pages_make_writable(node->object);
    error = file_pages_resize(current->space, node->object, size);
    if (!error)
        note_write(node);
    return as_store_error(error);
}

/* A cut frees the room that was reserved past the end, even if it leaves the size as it was. */
int regular_resize(struct node *node, uint64_t size)
{
    bool keeps_size = size == node_size(node);
    int error = resize(node, size);

    if (!error && keeps_size)
        file_pages_trim(node->object);
    return error;
}

static int punch_hole(struct node *node, uint64_t offset, uint64_t size)
{
    if (node->seals & WRITE_SEALS)
        return -EPERM;
    note_write(node);
    return as_store_error(file_pages_punch(current->space, node->object, offset, size));
}

int regular_allocate(struct node *node, uint32_t mode, uint64_t offset, uint64_t size)
{
    if (mode == (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE))
        return offset < OBJECT_MAX_SIZE
                   ? punch_hole(node, offset, MIN(size, OBJECT_MAX_SIZE - offset))
                   : 0;
    if (mode & ~FALLOC_FL_KEEP_SIZE)
        return -EOPNOTSUPP;

    uint64_t end = MAX(offset + size, node_size(node));
    int error = check_resize(node, end);
    if (!error && !can_reach(node->object, offset + size - 1))
        error = -ENOSPC;
    if (!error)
        error = as_store_error(file_pages_reserve(node->object, offset, size));
    return error || (mode & FALLOC_FL_KEEP_SIZE) ? error : resize(node, end);
}

int regular_copy(struct file *from, uint64_t from_offset, struct file *to, uint64_t to_offset,
                 uint32_t size)
{
    uint32_t left = from_offset < node_size(from->node) ? node_size(from->node) - from_offset : 0;
    int allowed = check_write(to, to_offset, MIN(size, left)), error = 0, done = 0;

    if (allowed <= 0)
        return allowed;
    for (uint32_t step; done < allowed; done += step) {
        step = file_step(to_offset + done, allowed - done);
        if ((error = fill_piece(from, from_offset + done, step)) ||
            (error = write_piece(to->node, to_offset + done, step)))
            break;
    }
    if (!done)
        return error;
    access_note_read(from->node);
    note_write(to->node);
    return done;
}

static bool can_be_stored_to(const struct object *object)
{
    for (struct space *space = space_first(); space; space = space_next(space))
        for_each_region(region, &space->regions, 0, KERNEL_BASE)
            if (region->object == object && region->is_shared && !region->is_read_only)
                return true;
    return false;
}

int regular_add_seals(struct node *node, uint32_t seals)
{
    if (seals & ~ALL_SEALS)
        return -EINVAL;
    if (node->seals & F_SEAL_SEAL)
        return -EPERM;
    if ((seals & F_SEAL_WRITE) && can_be_stored_to(node->object))
        return -EBUSY;
    node->seals |= seals;
    node->object->is_sealed = node->seals & WRITE_SEALS;
    return 0;
}

int file_prepare_mapping(struct file *file, struct region *region)
{
    struct node *node = file->node;
    bool stores = region->is_shared && (region->protection & PROT_WRITE);

    if (!file_is_readable(file) || (stores && !file_is_writable(file)))
        return -EACCES;
    region->is_read_only = region->is_shared && !file_is_writable(file);
    if (!node_is_file(node))
        return device_number(node) == DEVICE_ZERO ? 0 : -ENODEV;
    if (stores && (node->seals & WRITE_SEALS))
        return -EPERM;
    region->is_read_only |= region->is_shared && (node->seals & WRITE_SEALS);
    region->object = node->object;
    access_note_read(node);
    return 0;
}
