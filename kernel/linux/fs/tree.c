/* Each name is in its directory's list, for listing, and in one hash table, for finding. */
#include "kernel/linux/fs/tree.h"

#include "base/abi/errno.h"
#include "base/log.h"
#include "base/string.h"
#include "mm/physical/pool.h"

#define BUCKETS 4096

static struct node *root;
static struct name *buckets[BUCKETS];

/* The pointer that leads to a name, or else the NULL at the end of its bucket. */
static struct name **slot_of(const struct node *directory, const char *text)
{
    uint32_t hash = directory->number;

    for (const char *at = text; *at; at++)
        hash = hash * 31 + (uint8_t)*at;

    struct name **slot = &buckets[hash % BUCKETS];
    while (*slot && ((*slot)->directory != directory || !string_equal((*slot)->text, text)))
        slot = &(*slot)->next_in_bucket;
    return slot;
}

bool tree_init(void)
{
    root = node_create(S_IFDIR | 0755);
    if (root)
        root->links = 1;
    return root;
}

/* Without recursion, because a tree can be deeper than a kernel stack. */
void tree_free(void)
{
    for (struct node *directory = root; directory;) {
        struct name *name = tree_next(directory, NULL);

        if (!name)
            directory = directory == root ? NULL : tree_parent(directory);
        else if (node_is_directory(name->node) && tree_next(name->node, NULL))
            directory = name->node;
        else
            tree_remove(directory, name->text);
    }
    node_release(root);
    root = NULL;
}

struct node *tree_root(void)
{
    return root;
}

struct node *tree_parent(const struct node *directory)
{
    if (directory == root)
        return root;
    return directory->name ? directory->name->directory : directory->last_parent;
}

struct node *tree_find(struct node *directory, const char *text)
{
    if (string_equal(text, "."))
        return directory;
    if (string_equal(text, ".."))
        return tree_parent(directory);

    struct name *name = *slot_of(directory, text);
    if (!name)
        return NULL;
    name->node->name = name;
    return name->node;
}

bool tree_add(struct node *directory, const char *text, struct node *node)
{
    struct name *name = pool_alloc(sizeof(*name) + strlen(text) + 1);

    if (!name)
        return false;
    name->directory = directory;
    name->node = node_share(node);
    name->position = FIRST_POSITION + directory->names_added++;
    memcpy(name->text, text, strlen(text));
    if (*slot_of(directory, text))
        tree_remove(directory, text);

    *slot_of(directory, name->text) = name;
    list_add_before(&directory->names, &name->in_directory);
    node->name = name;
    node->links++;
    return true;
}

void tree_remove(struct node *directory, const char *text)
{
    struct name **slot = slot_of(directory, text), *name = *slot;

    *slot = name->next_in_bucket;
    list_remove(&name->in_directory);
    if (name->node->name == name)
        name->node->name = NULL;
    if (--name->node->links == 0 && node_is_directory(name->node))
        name->node->last_parent = node_share(directory);
    node_release(name->node);
    pool_free(name);
}

void tree_exchange(struct node *directory, const char *text, struct node *other_directory,
                   const char *other_text)
{
    struct name *one = *slot_of(directory, text), *other = *slot_of(other_directory, other_text);

    ASSERT(one && other);

    struct node *node = one->node;
    one->node = other->node;
    other->node = node;
    one->node->name = one;
    other->node->name = other;
}

struct name *tree_next(const struct node *directory, const struct name *name)
{
    return LIST_NEXT(&directory->names, name ? &name->in_directory : &directory->names, struct name,
                     in_directory);
}

/* The path is built backwards from the end of the buffer, and then moved to its start. */
int tree_path_of(const struct node *node, char path[PATH_SIZE])
{
    uint32_t start = PATH_SIZE - 1;

    path[start] = '\0';
    if (node == root)
        path[--start] = '/';
    for (; node != root; node = node->name->directory) {
        if (!node->name)
            return -ENOENT;

        uint32_t length = strlen(node->name->text);
        if (length >= start)
            return -ENAMETOOLONG;
        start -= length;
        memcpy(path + start, node->name->text, length);
        path[--start] = '/';
    }
    memmove(path, path + start, PATH_SIZE - start);
    return PATH_SIZE - 1 - start;
}
