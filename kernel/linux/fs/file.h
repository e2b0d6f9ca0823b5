/* An open file of any kind. Descriptors made by dup or fork share one, and so its offset. */
#pragma once

#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/fs/node.h"

#define MAX_TRANSFER 0x7ffff000u /* so that a count is never taken for an error */

struct file;

/* Buffers are user addresses. Each returns a count or a negated errno, and may be NULL. */
struct file_type {
    bool can_seek;
    int (*open)(struct file *file); /* `close` follows even if this fails */
    int (*read)(struct file *file, vaddr_t buffer, uint32_t size);
    int (*write)(struct file *file, vaddr_t buffer, uint32_t size);
    int (*control)(struct file *file, uint32_t request, vaddr_t argument);
    unsigned (*poll)(const struct file *file); /* if NULL, it never blocks */
    void (*close)(struct file *file);
};

struct file {
    const struct file_type *type;
    unsigned references; /* 0 in an unused entry */
    uint32_t flags;      /* the access mode, O_APPEND, O_NONBLOCK and the like */
    uint64_t offset;
    struct node *node;
};

/* Makes a file with one reference, which has one to the node. Returns 0 or a negated errno. */
int file_create(const struct file_type *type, struct node *node, uint32_t flags,
                struct file **created);

struct file *file_share(struct file *file);
void file_release(struct file *file);

static inline bool file_is_readable(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_RDONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

static inline bool file_is_writable(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_WRONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

/* What would not block now, in poll's bits. */
static inline unsigned file_poll(const struct file *file)
{
    unsigned state = file->type->poll ? file->type->poll(file) : POLLIN | POLLOUT;

    return state | (state & POLLIN ? POLLRDNORM : 0) | (state & POLLOUT ? POLLWRNORM : 0);
}

/* How much to copy at once. A page at a time, so that a bad page leaves a true short count. */
static inline uint32_t file_step(uint32_t address, uint32_t left)
{
    return MIN(left, PAGE_SIZE - page_offset(address));
}
