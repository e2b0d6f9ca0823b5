/* Fills the tree from the tar archives that were loaded with the kernel. */
#pragma once

#include "kernel/start/multiboot.h"

/* A file in a later archive replaces one of the same path in an earlier. */
bool initrd_unpack(const struct module *archives, unsigned count, struct text *error);
