/*
 * Makes, removes and moves names for the current process, by Unix's rules. Each function takes
 * places from path_locate(), and returns 0 or a negated errno.
 */
#pragma once

#include "kernel/linux/fs/path.h"

/* Gives a new node to the process, and names it. Takes over the reference; NULL gives -ENOSPC. */
int names_create(struct place *place, struct node *node);

/* Gives an existing node one more name. */
int names_link(const struct place *place, struct node *node);

int names_unlink(const struct place *place);
int names_remove_directory(const struct place *place);

/* `flags` are renameat2's. */
int names_rename(const struct place *from, const struct place *to, uint32_t flags);
