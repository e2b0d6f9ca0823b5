/*
 * A node is a file, directory, symbolic link, pipe or device, apart from its names: what Unix calls
 * an inode. It lives for as long as it has a name, is open, or is in use by a process.
 */
#pragma once

#include "base/abi/files.h"
#include "base/list.h"
#include "mm/store/object.h"

#define STORE_DEVICE 1 /* the number of the one file system */

struct moment {
    int64_t seconds;
    uint32_t nanoseconds;
};

/* What a node in /proc shows, and of which process, thread and descriptor. */
struct proc_identity {
    const struct proc_entry *entry; /* NULL for a node that is not in /proc */
    int pid, tid, descriptor;
};

struct node {
    uint32_t number;
    uint32_t references; /* from names, open files and processes */
    uint32_t links;      /* from names alone */
    uint32_t mode, user, group;
    struct moment accessed, modified, changed;
    struct name *name; /* the one that it was last reached by, or NULL */
    bool awaits_name;  /* it was made with O_TMPFILE, and may be given its first */
    struct proc_identity proc;

    /* The mode says which of these it has. */
    struct object *object; /* a regular file's bytes */
    union {
        uint32_t seals; /* what memfd_create's caller has forbidden for that file */
        char *target;   /* of a symbolic link */
        struct {
            struct link names; /* in a directory, oldest first */
            uint32_t names_added;
            struct node *last_parent; /* once it has been removed, with a reference */
        };
        struct {
            const struct file_type
                *driver; /* of a device, a stream or a file in /proc; NULL for a pipe */
            union {
                uint32_t device;
                struct pipe *pipe;   /* while it is open */
                uint32_t input_read; /* how much of the host's standard input */
            };
        };
    };
};

/* Each returns a node of root's with one reference, or NULL if memory runs out. */
struct node *node_create(uint32_t mode);
struct node *node_create_file(uint32_t permissions, const uint8_t *initrd_bytes, uint32_t size);
struct node *node_create_link(const char *target, uint32_t length);

/* NULL is allowed. */
struct node *node_share(struct node *node);
void node_release(struct node *node);

uint32_t node_count(void);

/* What stat gives as the size. */
uint32_t node_size(const struct node *node);

static inline bool node_is_in_proc(const struct node *node)
{
    return node->proc.entry;
}

/* stat calls the files in /proc regular too, but they have no bytes to map, cut or run. */
static inline bool node_is_file(const struct node *node)
{
    return (node->mode & S_IFMT) == S_IFREG && !node_is_in_proc(node);
}

static inline bool node_is_directory(const struct node *node)
{
    return (node->mode & S_IFMT) == S_IFDIR;
}

static inline bool node_is_link(const struct node *node)
{
    return (node->mode & S_IFMT) == S_IFLNK;
}
