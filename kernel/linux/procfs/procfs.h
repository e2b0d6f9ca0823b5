/* /proc: folders, files and links that show the kernel's state, as proc(5) describes them. */
#pragma once

#include "kernel/linux/fs/node.h"

/* Makes a directory /proc. Names that it has already hide the kernel's. */
void procfs_mount(struct node *directory);

/*
 * Call before a directory is searched for a name, or with NULL before it is listed.
 * Returns 0 or -ENOMEM.
 */
int procfs_update(struct node *directory, const char *name);

/* A link such as exe or fd/0 leads to a node, which may have no path. NULL for any other link. */
struct node *procfs_follow(const struct node *link);
