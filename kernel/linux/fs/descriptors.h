/* A process's file descriptors: small numbers that stand for open files. */
#pragma once

#include "kernel/linux/fs/file.h"
#include "kernel/linux/proc/state.h"

/* The file behind a descriptor, or NULL. */
struct file *descriptors_get(const struct descriptors *table, uint32_t number);

/*
 * Gives the caller's reference to the first free descriptor from `lowest` on and below `limit`, and
 * returns its number. Otherwise it releases the file and returns -EMFILE.
 */
int descriptors_add(struct descriptors *table, struct file *file, uint32_t lowest, uint32_t limit,
                    bool closes_on_exec);

/* Returns 0 or -EBADF. */
int descriptors_close(struct descriptors *table, uint32_t number);

void descriptors_copy(struct descriptors *to, const struct descriptors *from);
void descriptors_close_all(struct descriptors *table);
void descriptors_close_on_exec(struct descriptors *table);
