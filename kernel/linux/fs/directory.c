/* Lists a directory. Each name keeps its position, so removing one does not disturb a listing. */
#include "kernel/linux/fs/directory.h"

#include "base/string.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/tree.h"
#include "kernel/linux/procfs/procfs.h"

#define ENTRY_ALIGNMENT 8u
#define TYPE_SHIFT      12 /* from stat's mode to a directory entry's type */

struct listing {
    struct file *directory;
    vaddr_t buffer;
    uint32_t size, done;
};

static int read_directory(UNUSED struct file *file, UNUSED vaddr_t buffer, UNUSED uint32_t size)
{
    return -EISDIR;
}

const struct file_type directory_type = {.can_seek = true, .read = read_directory};

/* Passes over a name that has been listed already, or is too new. Returns 0 or a negated errno. */
static int add_entry(struct listing *listing, uint32_t position, const char *text,
                     const struct node *node)
{
    if (position < listing->directory->offset || position >= listing->directory->listing_end)
        return 0;

    _Alignas(uint64_t)
        uint8_t bytes[sizeof(struct directory_entry) + NAME_MAX + ENTRY_ALIGNMENT] = {0};
    struct directory_entry *entry = (void *)bytes;

    entry->inode = node->number;
    entry->next_offset = position + 1;
    entry->length = (offsetof(struct directory_entry, name) + strlen(text) + ENTRY_ALIGNMENT) &
                    -ENTRY_ALIGNMENT;
    entry->type = node->mode >> TYPE_SHIFT;
    memcpy(entry->name, text, strlen(text));
    if (entry->length > listing->size - listing->done)
        return -EINVAL;
    if (user_write(listing->buffer + listing->done, entry, entry->length) < 0)
        return -EFAULT;
    listing->done += entry->length;
    listing->directory->offset = entry->next_offset;
    return 0;
}

int directory_list(struct file *directory, vaddr_t buffer, uint32_t size)
{
    struct listing listing = {directory, buffer, size, 0};
    struct node *node = directory->node;

    if (!node->links)
        return -ENOENT;
    if (procfs_update(node, NULL) < 0)
        return -ENOMEM;
    access_note_read(node);
    /* Newer names are left out, or a program that renames each file that it finds would not end. */
    if (!directory->offset || !directory->listing_end)
        directory->listing_end = FIRST_POSITION + node->names_added;

    int error = add_entry(&listing, 0, ".", node);
    if (!error)
        error = add_entry(&listing, 1, "..", tree_parent(node));
    for (struct name *name = NULL; !error && (name = tree_next(node, name));)
        error = add_entry(&listing, name->position, name->text, name->node);
    return listing.done ? (int)listing.done : error;
}
