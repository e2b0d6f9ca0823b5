/* A circular buffer of bytes on their way from one program to another. */
#pragma once

#include "base/types.h"

struct ring {
    uint8_t *bytes;
    uint32_t size;
    uint32_t start, filled;
};

static inline uint32_t ring_room(const struct ring *ring)
{
    return ring->size - ring->filled;
}

/* Keeps the contents. A ring starts as zeros, with no size. Returns 0, -EBUSY or -ENOMEM. */
int ring_resize(struct ring *ring, uint32_t size);
void ring_free(struct ring *ring);

/* These copy from and to a user address, and return 0 or -EFAULT. The caller checks the size. */
int ring_put(struct ring *ring, vaddr_t from, uint32_t size);
int ring_peek(const struct ring *ring, vaddr_t to, uint32_t size);

/* Forgets the oldest bytes. */
void ring_drop(struct ring *ring, uint32_t size);
