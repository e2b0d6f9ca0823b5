/*
 * The bytes of getrandom and /dev/urandom. They are the same in every run, so they are no secret.
 */
#pragma once

#include "base/types.h"

/* Fills a buffer of the current process's. Returns how many bytes it wrote, or -EFAULT. */
int random_read(vaddr_t buffer, uint32_t size);
