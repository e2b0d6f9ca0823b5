/* An eventfd: a counter that is a file, with which one thread wakes another that polls. */
#pragma once

#include "kernel/linux/fs/file.h"

/* A read takes the whole count, or just 1 from a semaphore. Returns 0 or a negated errno. */
int eventfd_create(uint32_t count, bool is_semaphore, uint32_t flags, struct file **created);
