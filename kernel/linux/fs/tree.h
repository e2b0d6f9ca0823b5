/* The names in directories, which join nodes into one tree. Nothing here checks a permission. */
#pragma once

#include "base/text.h"
#include "kernel/linux/fs/node.h"
#include "kernel/proc/exec.h"

#define NAME_MAX 255

/* A directory's listing starts with "." and "..", which are not stored. */
#define FIRST_POSITION 2

struct name {
    struct node *directory, *node;
    struct link in_directory;
    struct name *next_in_bucket;
    uint32_t position; /* in the listing. It stays when other names go */
    char text[];
};

/* Makes an empty root. Returns false if memory runs out. */
bool tree_init(void);

/* Removes every name, and the root. */
void tree_free(void);

struct node *tree_root(void);

/* What a name in a directory stands for, or NULL. It knows "." and "..". */
struct node *tree_find(struct node *directory, const char *text);

/* The root is its own parent. A directory that was removed keeps its last one. */
struct node *tree_parent(const struct node *directory);

/*
 * Gives `node` a name, which holds a reference of its own. Whatever had that name loses it.
 * Returns false, with nothing changed, if memory runs out.
 */
bool tree_add(struct node *directory, const char *text, struct node *node);

/* The name must exist. */
void tree_remove(struct node *directory, const char *text);

/* Exchanges the nodes that two names stand for. */
void tree_exchange(struct node *directory, const char *text, struct node *other_directory,
                   const char *other_text);

/* The name after `name` in a directory, or the first if that is NULL. NULL after the last. */
struct name *tree_next(const struct node *directory, const struct name *name);

/* Writes a node's absolute path. Returns its length, -ENOENT if it has none, or -ENAMETOOLONG. */
int tree_path_of(const struct node *node, char path[PATH_SIZE]);
