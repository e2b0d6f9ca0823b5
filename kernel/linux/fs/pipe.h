/* Pipes, with a name or without. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type pipe_type;

/* Gives the reading end and then the writing end. Returns 0 or a negated errno. */
int pipe_create(struct file *ends[2], uint32_t flags);
