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
    bool can_signal;                /* if it is given O_ASYNC */
    int (*open)(struct file *file); /* `close` follows even if this fails */
    int (*read)(struct file *file, vaddr_t buffer, uint32_t size);
    int (*write)(struct file *file, vaddr_t buffer, uint32_t size);
    /* Waits until writes of `size` bytes in all would not wait, if so few must stay together. */
    int (*await_room)(struct file *file, uint32_t size);
    int (*control)(struct file *file, uint32_t request, vaddr_t argument);
    unsigned (*poll)(const struct file *file); /* if NULL, it never blocks and has no events */
    void (*close)(struct file *file);
};

struct file {
    const struct file_type *type;
    unsigned references; /* 0 in an unused entry */
    uint32_t flags;      /* the access mode, O_APPEND, O_NONBLOCK and the like */
    uint8_t advice;      /* from posix_fadvise, for read-ahead */
    uint64_t offset;
    uint32_t listing_end; /* of a directory: the first position that is too new to be listed */
    struct piece *piece;  /* of a file in /proc: the text that is being read */
    struct node *node;
    void *state;         /* its type's own */
    struct link sibling; /* among the open files of one pipe, or of the terminal */
    struct link watches;
};

/* A wish to hear of a file's events. It holds no reference, so it does not keep the file open. */
struct watch {
    struct link link;
    struct file *file;
    void (*hear)(struct watch *watch, unsigned events); /* must not add or remove a watch */
    void (*end)(struct watch *watch); /* the file is closing; must call file_unwatch() */
};

/* Makes a file with one reference, which has one to the node. Returns 0 or a negated errno. */
int file_create(const struct file_type *type, struct node *node, uint32_t flags,
                struct file **created);

/* The same, with a new node that has no name and is of the kind in `mode`. */
int file_create_unnamed(const struct file_type *type, uint32_t mode, uint32_t flags,
                        struct file **created);

struct file *file_share(struct file *file);
void file_release(struct file *file);

/* Sleeps until `event` is announced. Returns 0, or the reason not to wait: -EAGAIN or -EINTR. */
int file_wait(const struct file *file, const void *event);

/* The `read` or `write` of a type for which that means nothing. Returns -EINVAL. */
int file_refuse_transfer(struct file *file, vaddr_t buffer, uint32_t size);

void file_watch(struct file *file, struct watch *watch);
void file_unwatch(struct watch *watch);

/* The one after `watch`, or the first if that is NULL; NULL after the last. */
struct watch *file_next_watch(const struct file *file, const struct watch *watch);

/*
 * Tells the watches of events, in poll's bits. A type must announce each bit that its `poll` gains,
 * and POLLIN for all new input. The second is for a list of siblings.
 */
void file_announce(struct file *file, unsigned events);
void file_announce_to_all(struct link *siblings, unsigned events);

static inline bool file_is_readable(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_RDONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

static inline bool file_is_writable(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_WRONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

/* Programs have two names for each of these bits. */
static inline unsigned file_add_synonyms(unsigned events)
{
    return events | (events & POLLIN ? POLLRDNORM : 0) | (events & POLLOUT ? POLLWRNORM : 0);
}

/* What would not block now, in poll's bits. */
static inline unsigned file_poll(const struct file *file)
{
    return file_add_synonyms(file->type->poll ? file->type->poll(file) : POLLIN | POLLOUT);
}

/* How much to copy at once. A page at a time, so that a bad page leaves a true short count. */
static inline uint32_t file_step(uint32_t address, uint32_t left)
{
    return MIN(left, PAGE_SIZE - page_offset(address));
}
