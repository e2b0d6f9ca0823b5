/* cmdline and environ: the strings that exec put on a process's stack, as they are now. */
#pragma once

#include "kernel/linux/procfs/entry.h"

int arguments_read(const struct subject *subject, uint64_t offset, vaddr_t buffer, uint32_t size);
int arguments_read_environment(const struct subject *subject, uint64_t offset, vaddr_t buffer,
                               uint32_t size);
