/* The table of open files. */
#include "kernel/linux/fs/file.h"

#include "kernel/linux/fs/file_locks.h"

#define MAX_FILES 1024

static struct file files[MAX_FILES];

int file_create(const struct file_type *type, struct node *node, uint32_t flags,
                struct file **created)
{
    struct file *file = files;

    while (file->references)
        if (++file == files + MAX_FILES)
            return -ENFILE;
    *file = (struct file){.type = type, .references = 1, .flags = flags, .node = node_share(node)};

    int error = type->open ? type->open(file) : 0;
    if (error)
        file_release(file);
    else
        *created = file;
    return error;
}

struct file *file_share(struct file *file)
{
    file->references++;
    return file;
}

void file_release(struct file *file)
{
    if (--file->references)
        return;
    if (file->type->close)
        file->type->close(file);
    locks_release(file->node, file);
    node_release(file->node);
}
