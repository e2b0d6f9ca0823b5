/* exe, cwd and fd/N in /proc/self: links that lead to another node for each process. */
#pragma once

#include "kernel/linux/fs/node.h"

/* Takes the two directories, or NULL where one does not exist. It keeps only their numbers. */
void self_init(const struct node *self, const struct node *descriptors);

/* Where a name leads for the current process, if it is such a link; otherwise NULL. */
struct node *self_find(const struct node *directory, const char *name);

/* The node that stands for each of the links themselves. It has no name, and is never freed. */
struct node *self_link(void);
