/* Locks on files, for fcntl and flock. A lock stops other locks, but not reads or writes. */
#pragma once

#include "kernel/linux/fs/node.h"

#define LOCK_TO_THE_END INT64_MAX

enum lock_kind { /* fcntl's numbers */
    LOCK_SHARED,
    LOCK_EXCLUSIVE,
    LOCK_NONE,
};

struct lock {
    const struct node *node;
    const void *owner; /* a process's table of descriptors, or one open file */
    int pid;           /* -1 if the owner is an open file */
    bool is_flock;     /* flock's locks and fcntl's do not see each other */
    enum lock_kind kind;
    int64_t first, last; /* bytes */
    struct lock *next;
};

/* Another owner's lock that is in the way, or NULL. */
const struct lock *locks_find_conflict(const struct lock *wanted);

/* Replaces what the owner has on those bytes. Returns 0 or a negated errno. */
int locks_set(struct lock wanted, bool waits);

void locks_release(const struct node *node, const void *owner);
