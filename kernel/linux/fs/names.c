/* The checks are in Linux's order, because programs depend on which error they get. */
#include "kernel/linux/fs/names.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/memory/file_pages.h"

/* Not "/", "." or "..". */
static bool is_plain(const struct place *place)
{
    return place->name[0] && !string_equal(place->name, ".") && !string_equal(place->name, "..");
}

static int check_addition(const struct place *place, const struct node *node)
{
    if (place->node)
        return -EEXIST;
    if (!place->directory->links || node_is_in_proc(place->directory) ||
        (place->has_slash && !node_is_directory(node)))
        return -ENOENT;
    return access_check(place->directory, MAY_WRITE);
}

static int check_removal(const struct place *place, bool must_be_directory)
{
    const struct node *directory = place->directory;

    if (access_check(directory, MAY_WRITE) < 0)
        return -EACCES;
    if (node_is_in_proc(place->node) ||
        ((directory->mode & S_ISVTX) && !access_is_owner(directory) &&
         !access_is_owner(place->node)))
        return -EPERM;
    if (node_is_directory(place->node) != must_be_directory)
        return must_be_directory ? -ENOTDIR : -EISDIR;
    return 0;
}

static int add_name(const struct place *place, struct node *node)
{
    if (!tree_add(place->directory, place->name, node))
        return -ENOSPC;
    access_note_change(node);
    access_note_write(place->directory);
    return 0;
}

static void remove_name(const struct place *place)
{
    access_note_change(place->node);
    access_note_write(place->directory);
    tree_remove(place->directory, place->name);
}

static int add_new_name(const struct place *place, struct node *node)
{
    int error = check_addition(place, node);

    if (error)
        return error;
    return file_pages_spare_frames() ? add_name(place, node) : -ENOSPC;
}

int names_create(struct place *place, struct node *node)
{
    if (!access_claim(node))
        return place->node ? -EEXIST : -ENOSPC;
    if (place->directory->mode & S_ISGID) {
        node->group = place->directory->group;
        node->mode |= node_is_directory(node) ? S_ISGID : 0;
    }

    int error = add_new_name(place, node);
    node_release(node);
    if (!error)
        place->node = node;
    return error;
}

int names_link(const struct place *place, struct node *node)
{
    if (place->node)
        return -EEXIST;
    if (node_is_in_proc(node))
        return -EXDEV;
    if (node_is_directory(node))
        return -EPERM;
    if (!node->links && !node->awaits_name)
        return -ENOENT;

    int error = add_new_name(place, node);
    node->awaits_name &= error != 0;
    return error;
}

int names_unlink(const struct place *place)
{
    if (!place->node)
        return -ENOENT;
    if (place->has_slash || !is_plain(place))
        return node_is_directory(place->node) ? -EISDIR : -ENOTDIR;

    int error = check_removal(place, false);
    if (!error)
        remove_name(place);
    return error;
}

int names_remove_directory(const struct place *place)
{
    if (!is_plain(place))
        return !place->name[0] ? -EBUSY : place->name[1] ? -ENOTEMPTY : -EINVAL;

    int error = place->node ? check_removal(place, true) : -ENOENT;
    if (error)
        return error;
    if (tree_next(place->node, NULL))
        return -ENOTEMPTY;
    remove_name(place);
    return 0;
}

static bool lies_in(const struct node *directory, const struct node *ancestor)
{
    while (directory->links && directory != ancestor && directory != tree_root())
        directory = tree_parent(directory);
    return directory == ancestor;
}

static int check_rename_paths(const struct place *from, const struct place *to, uint32_t flags)
{
    bool exchanges = flags & RENAME_EXCHANGE;

    if (!is_plain(from) || !is_plain(to))
        return is_plain(from) && (flags & RENAME_NOREPLACE) ? -EEXIST : -EBUSY;
    if (!from->node || (exchanges && !to->node))
        return -ENOENT;
    if (to->node && (flags & RENAME_NOREPLACE))
        return -EEXIST;
    if ((from->has_slash && !node_is_directory(from->node)) ||
        (to->has_slash && !node_is_directory(exchanges ? to->node : from->node)))
        return -ENOTDIR;
    if (lies_in(to->directory, from->node))
        return -EINVAL;
    if (to->node && lies_in(from->directory, to->node))
        return exchanges ? -EINVAL : -ENOTEMPTY;
    return 0;
}

static int check_rename_rights(const struct place *from, const struct place *to, bool exchanges)
{
    bool is_directory = node_is_directory(from->node);
    int error = check_removal(from, is_directory);

    if (!error && to->node)
        error = check_removal(to, exchanges ? node_is_directory(to->node) : is_directory);
    else if (!error)
        error = check_addition(to, from->node);
    /* Moving a directory changes its "..". */
    if (!error && is_directory && from->directory != to->directory)
        error = access_check(from->node, MAY_WRITE);
    return error;
}

int names_rename(const struct place *from, const struct place *to, uint32_t flags)
{
    int error = check_rename_paths(from, to, flags);

    if (error || from->node == to->node ||
        (error = check_rename_rights(from, to, flags & RENAME_EXCHANGE)))
        return error;
    if (flags & RENAME_EXCHANGE) {
        tree_exchange(from->directory, from->name, to->directory, to->name);
        access_note_write(from->directory);
        access_note_write(to->directory);
        return 0;
    }
    if (to->node && node_is_directory(to->node) && tree_next(to->node, NULL))
        return -ENOTEMPTY;
    error = add_name(to, from->node);
    if (!error)
        remove_name(from);
    return error;
}
