/* Each descriptor in use holds one reference to its file. */
#include "kernel/linux/fs/descriptors.h"

#include "kernel/linux/fs/file_locks.h"

struct file *descriptors_get(const struct descriptors *table, uint32_t number)
{
    return number < MAX_DESCRIPTORS ? table->files[number] : NULL;
}

int descriptors_add(struct descriptors *table, struct file *file, uint32_t lowest, uint32_t limit,
                    bool closes_on_exec)
{
    for (uint32_t number = lowest; number < MIN(limit, MAX_DESCRIPTORS); number++) {
        if (!table->files[number]) {
            table->files[number] = file;
            table->closes_on_exec[number] = closes_on_exec;
            return number;
        }
    }
    file_release(file);
    return -EMFILE;
}

int descriptors_close(struct descriptors *table, uint32_t number)
{
    struct file *file = descriptors_get(table, number);

    if (!file)
        return -EBADF;
    table->files[number] = NULL;
    if (!(file->flags & O_PATH))
        locks_release(file->node, table);
    file_release(file);
    return 0;
}

void descriptors_copy(struct descriptors *to, const struct descriptors *from)
{
    *to = *from;
    for (uint32_t number = 0; number < MAX_DESCRIPTORS; number++)
        if (to->files[number])
            file_share(to->files[number]);
}

void descriptors_close_all(struct descriptors *table)
{
    for (uint32_t number = 0; number < MAX_DESCRIPTORS; number++)
        descriptors_close(table, number);
}

void descriptors_close_on_exec(struct descriptors *table)
{
    for (uint32_t number = 0; number < MAX_DESCRIPTORS; number++)
        if (table->closes_on_exec[number])
            descriptors_close(table, number);
}
