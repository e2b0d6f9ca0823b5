/*
 * Follows paths through the tree. The nodes that are found carry no reference, so they are good
 * only until the process sleeps or removes a name.
 */
#pragma once

#include "kernel/linux/fs/tree.h"

/* What to do if the last name in a path is a symbolic link. */
enum last_link {
    FOLLOW_LINK,
    KEEP_LINK, /* as lstat does. A slash after the name still follows it */
    NAME_ONLY, /* for a call that makes or removes the name */
};

/* Where a path ends. */
struct place {
    struct node *directory;
    char name[NAME_MAX + 1]; /* empty for "/" */
    struct node *node;       /* NULL if the directory has no such name */
    bool has_slash;          /* after the name, which must then be a directory's */
};

/* Both begin at `start` unless the path is absolute, and return 0 or a negated errno. */
int path_locate(struct node *start, const char *path, enum last_link last, struct place *place);
int path_find(struct node *start, const char *path, struct node **found);
