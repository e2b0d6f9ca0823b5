/* Pipes, with a name or without. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type pipe_type;

/* Gives the reading end and then the writing end. Returns 0 or a negated errno. */
int pipe_create(struct file *ends[2], uint32_t flags);

/* How many bytes it can hold. The second rounds up to a power of two, and may give a negated errno.
 */
int pipe_size(const struct file *file);
int pipe_resize(struct file *file, uint32_t wanted);
