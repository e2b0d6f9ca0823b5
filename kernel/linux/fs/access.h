/* Checks who may read, write or run a file, and updates the file's times. */
#pragma once

#include "kernel/linux/fs/node.h"

enum {
    MAY_EXECUTE = 1, /* or search a directory */
    MAY_WRITE = 2,
    MAY_READ = 4,
};

/* Whether the current process may, or the kernel if none is running. Returns 0 or -EACCES. */
int access_check(const struct node *node, unsigned wanted);

/* The same for opening or truncating, which adds -ETXTBSY for writing to a running program. */
int access_check_open(const struct node *node, unsigned wanted);

bool access_is_root(void);

/* Root counts as the owner of everything. */
bool access_is_owner(const struct node *node);

/* Gives a new node to the current process, and sets its times. NULL is passed through. */
struct node *access_claim(struct node *node);

/* A program that has been changed, or given away, must not keep its owner's rights. */
static inline void access_drop_set_ids(struct node *node)
{
    node->mode &= ~(S_ISUID | (node->mode & S_IXGRP ? S_ISGID : 0));
}

struct moment access_now(void);
void access_note_read(struct node *node);
void access_note_write(struct node *node);
void access_note_change(struct node *node); /* of its mode, owner or names */

/* A store through a mapping makes no call, so it moves the times when they are next wanted. */
void access_note_stores(struct node *node);
