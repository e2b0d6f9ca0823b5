/* The one file system, from boot to power-off. All of it is in RAM. */
#pragma once

#include "kernel/start/multiboot.h"

/* Builds the tree from the initrd, and adds /dev, /etc, /proc, /sys and /tmp. */
bool files_init(const struct boot_info *boot, struct text *error);

/*
 * For a boot option that names a file of strings, each ended by a zero: the bytes that the initrd
 * has there. Refuses to boot if it has no such file.
 */
const char *files_strings_for(const char *option, const char *path, uint32_t *size);

/* Frees the tree, when no process is left. Panics if a node has leaked. */
void files_finish(void);
