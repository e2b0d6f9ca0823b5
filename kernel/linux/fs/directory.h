/* Open directories. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type directory_type;

/* Reads the next entries, as getdents64 does. */
int directory_list(struct file *directory, vaddr_t buffer, uint32_t size);
