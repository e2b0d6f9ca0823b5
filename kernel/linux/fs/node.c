/* Making and freeing nodes. */
#include "kernel/linux/fs/node.h"

#include "base/string.h"
#include "kernel/linux/memory/file_pages.h"
#include "mm/physical/pool.h"

static uint32_t count, last_number;

struct node *node_create(uint32_t mode)
{
    struct node *node = pool_alloc(sizeof(*node));

    if (!node)
        return NULL;
    count++;
    node->number = ++last_number;
    node->references = 1;
    node->mode = mode;
    if (node_is_directory(node))
        node->names = EMPTY_LIST(node->names);
    return node;
}

struct node *node_create_file(uint32_t permissions, const uint8_t *initrd_bytes, uint32_t size)
{
    struct node *node = node_create(S_IFREG | permissions);

    if (!node)
        return NULL;
    node->seals = F_SEAL_SEAL;
    node->object = object_create(initrd_bytes ? OBJECT_INITRD : OBJECT_FILE, initrd_bytes, size);
    if (!node->object) {
        node_release(node);
        return NULL;
    }
    node->object->node = node;
    return node;
}

struct node *node_create_link(const char *target, uint32_t length)
{
    struct node *node = node_create(S_IFLNK | 0777);

    if (!node)
        return NULL;
    node->target = pool_alloc(length + 1);
    if (!node->target) {
        node_release(node);
        return NULL;
    }
    memcpy(node->target, target, length);
    return node;
}

struct node *node_share(struct node *node)
{
    if (node)
        node->references++;
    return node;
}

static void free_node(struct node *node)
{
    if (node_is_link(node))
        pool_free(node->target);
    /* A file that is still mapped lives on in its object. */
    if (node->object)
        node->object->node = NULL;
    object_release(node->object);
    pool_free(node);
    count--;
}

/* A loop, because a chain of removed directories can be deeper than a kernel stack. */
void node_release(struct node *node)
{
    while (node && --node->references == 0) {
        struct node *parent = node_is_directory(node) ? node->last_parent : NULL;

        free_node(node);
        node = parent;
    }
}

uint32_t node_count(void)
{
    return count;
}

uint32_t node_size(const struct node *node)
{
    if (node_is_link(node))
        return strlen(node->target);
    return node->object ? node->object->size : 0;
}
