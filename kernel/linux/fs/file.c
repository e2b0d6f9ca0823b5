/* The table of open files, and who watches each. */
#include "kernel/linux/fs/file.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/file_locks.h"
#include "kernel/linux/proc/sleep.h"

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
    file->watches = EMPTY_LIST(file->watches);

    int error = type->open ? type->open(file) : 0;
    if (error)
        file_release(file);
    else
        *created = file;
    return error;
}

int file_create_unnamed(const struct file_type *type, uint32_t mode, uint32_t flags,
                        struct file **created)
{
    struct node *node = access_claim(node_create(mode));
    int error = node ? file_create(type, node, flags, created) : -ENOMEM;

    node_release(node);
    return error;
}

struct file *file_share(struct file *file)
{
    file->references++;
    return file;
}

void file_release(struct file *file)
{
    struct watch *watch;

    if (--file->references)
        return;
    while ((watch = file_next_watch(file, NULL)))
        watch->end(watch);
    if (file->type->close)
        file->type->close(file);
    locks_release(file->node, file);
    node_release(file->node);
}

int file_wait(const struct file *file, const void *event)
{
    if (file->flags & O_NONBLOCK)
        return -EAGAIN;
    return sleep_until(event, 0) ? 0 : -EINTR;
}

int file_refuse_transfer(UNUSED struct file *file, UNUSED vaddr_t buffer, UNUSED uint32_t size)
{
    return -EINVAL;
}

void file_watch(struct file *file, struct watch *watch)
{
    watch->file = file;
    list_add_before(&file->watches, &watch->link);
}

void file_unwatch(struct watch *watch)
{
    list_remove(&watch->link);
}

struct watch *file_next_watch(const struct file *file, const struct watch *watch)
{
    return LIST_NEXT(&file->watches, watch ? &watch->link : &file->watches, struct watch, link);
}

void file_announce(struct file *file, unsigned events)
{
    for (struct watch *watch = NULL; (watch = file_next_watch(file, watch));)
        watch->hear(watch, file_add_synonyms(events));
}

void file_announce_to_all(struct link *siblings, unsigned events)
{
    for (struct file *file = LIST_NEXT(siblings, siblings, struct file, sibling); file;
         file = LIST_NEXT(siblings, &file->sibling, struct file, sibling)) {
        unsigned own = (file_is_readable(file) ? POLLIN | POLLHUP : 0) |
                       (file_is_writable(file) ? POLLOUT | POLLERR : 0);

        if (events & own)
            file_announce(file, events & own);
    }
}
