/* Makes a name and a node for each file. The bytes stay where the boot loader put them. */
#include "kernel/linux/fs/initrd.h"

#include "base/string.h"
#include "kernel/linux/fs/path.h"
#include "kernel/start/tar.h"

/* The functions here return what is wrong with an entry, or NULL. */
static const char too_long[] = "has too long a name";
static const char two_kinds[] = "is both a file and a directory";
static const char no_memory[] = "is one file more than there is RAM to list";

/* The new name takes over the caller's reference. */
static const char *add_name(struct place *place, struct node *node)
{
    bool is_added = node && tree_add(place->directory, place->name, node);

    node_release(node);
    place->node = node;
    return is_added ? NULL : no_memory;
}

/* An archive need not list a directory before what is in it. */
static const char *reach_directory(struct place *place)
{
    if (!place->node)
        return add_name(place, node_create(S_IFDIR | 0755));
    if (node_is_link(place->node) && path_find(place->directory, place->name, &place->node) < 0)
        return "lies behind a link that leads nowhere";
    return node_is_directory(place->node) ? NULL : two_kinds;
}

static const char *descend(struct place *place, struct tar_text path)
{
    for (uint32_t start = 0, end; start < path.length; start = end + 1) {
        for (end = start; end < path.length && path.characters[end] != '/';)
            end++;
        if (end == start)
            continue;

        const char *problem = end - start > NAME_MAX ? too_long : reach_directory(place);
        if (problem)
            return problem;
        memcpy(place->name, path.characters + start, end - start);
        place->name[end - start] = '\0';
        place->directory = place->node;
        place->node = tree_find(place->directory, place->name);
    }
    return NULL;
}

static const char *add_hard_link(struct place *place, struct tar_text target)
{
    struct place other = {.node = tree_root()};

    if (descend(&other, target) || !other.node || node_is_directory(other.node))
        return "is a hard link to no file";
    /* Looking for the target may have made directories, perhaps of this very name. */
    if (tree_find(place->directory, place->name) != place->node)
        return two_kinds;
    return add_name(place, node_share(other.node));
}

static const char *add_node(struct place *place, const struct tar_entry *entry)
{
    if (entry->kind == TAR_DIRECTORY)
        return reach_directory(place);
    if (place->node && node_is_directory(place->node))
        return two_kinds;
    if (entry->kind == TAR_HARD_LINK)
        return add_hard_link(place, entry->target);
    if (entry->kind == TAR_FILE)
        return add_name(place, node_create_file(0, entry->bytes, entry->size));
    if (entry->target.length >= PATH_SIZE)
        return too_long;
    return add_name(place, node_create_link(entry->target.characters, entry->target.length));
}

static const char *add_entry(const struct tar_entry *entry)
{
    struct place place = {.node = tree_root()};
    const char *problem;

    if ((problem = descend(&place, entry->prefix)) || (problem = descend(&place, entry->name)) ||
        (problem = add_node(&place, entry)))
        return problem;

    struct node *node = place.node;
    if (!node_is_link(node))
        node->mode = (node->mode & S_IFMT) | entry->permissions;
    node->accessed = node->modified = node->changed = (struct moment){entry->modified, 0};
    return NULL;
}

bool initrd_unpack(const struct module *archives, unsigned count, struct text *error)
{
    struct tar_entry entry;

    for (unsigned i = 0; i < count && !error->length; i++) {
        struct tar tar = {archives[i].bytes, archives[i].size, 0};

        while (!error->length && tar_next(&tar, &entry, error)) {
            /* Another machine's devices mean nothing here. */
            const char *problem = entry.kind == TAR_SPECIAL ? NULL : add_entry(&entry);

            if (problem)
                text_add(error, "'%.*s' in the initrd %s", (int)MIN(entry.name.length, 100),
                         entry.name.characters, problem);
        }
    }
    return !error->length;
}
