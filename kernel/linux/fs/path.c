/* Follows a path one name at a time. At a symbolic link, it follows the link's own path first. */
#include "kernel/linux/fs/path.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/procfs/procfs.h"

#define MAX_LINKS 40 /* in one path. It also bounds the recursion */

static const char *skip_slashes(const char *path)
{
    while (*path == '/')
        path++;
    return path;
}

/* Moves the place down by one name. */
static int step(struct place *place, const char *name, uint32_t length)
{
    if (!place->node)
        return -ENOENT;
    if (!node_is_directory(place->node))
        return -ENOTDIR;
    if (access_check(place->node, MAY_EXECUTE) < 0)
        return -EACCES;
    if (length > NAME_MAX)
        return -ENAMETOOLONG;

    memcpy(place->name, name, length);
    place->name[length] = '\0';
    place->directory = place->node;
    if (procfs_update(place->directory, place->name) < 0)
        return -ENOMEM;
    place->node = tree_find(place->directory, place->name);
    return 0;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static int walk(struct node *start, const char *path, enum last_link last, struct place *place,
                unsigned *links_left)
{
    if (!*path)
        return -ENOENT;
    place->directory = place->node = *path == '/' ? tree_root() : start;
    place->name[0] = '\0';

    for (const char *name = skip_slashes(path), *end; *name; name = skip_slashes(end)) {
        for (end = name; *end && *end != '/';)
            end++;

        int error = step(place, name, end - name);
        if (error)
            return error;

        bool is_last = !*skip_slashes(end);
        bool follows = !is_last || last == FOLLOW_LINK || (last == KEEP_LINK && *end);
        struct node *link =
            follows && place->node && node_is_link(place->node) ? place->node : NULL;
        struct node *behind = link ? procfs_follow(link) : NULL;

        place->has_slash = false;
        if (behind)
            place->node = behind;
        else if (link)
            error = (*links_left)--
                        ? walk(place->directory, link->target, FOLLOW_LINK, place, links_left)
                        : -ELOOP;
        if (error)
            return error;
        place->has_slash |= *end == '/';
    }
    return 0;
}

int path_locate(struct node *start, const char *path, enum last_link last, struct place *place)
{
    unsigned links_left = MAX_LINKS;

    place->has_slash = false;

    int error = walk(start, path, last, place, &links_left);
    if (!error && last != NAME_ONLY && place->has_slash && place->node &&
        !node_is_directory(place->node))
        return -ENOTDIR;
    return error;
}

int path_find(struct node *start, const char *path, struct node **found)
{
    struct place place;
    int error = path_locate(start, path, FOLLOW_LINK, &place);

    if (error || !place.node)
        return error ? error : -ENOENT;
    *found = place.node;
    return 0;
}
