/* A file that has O_ASYNC sends its owner SIGIO at each event. */
#pragma once

#include "kernel/linux/fs/file.h"

enum {
    OWNER_THREAD,
    OWNER_PROCESS,
    OWNER_GROUP,
};

/* Linux's struct f_owner_ex. An id of 0 is nobody. */
struct file_owner {
    uint32_t kind;
    int id;
};

/* Returns 0 or a negated errno. */
int sigio_set_owner(struct file *file, struct file_owner owner);
struct file_owner sigio_owner(const struct file *file);
