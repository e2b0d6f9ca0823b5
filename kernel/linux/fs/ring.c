/* The contents may run past the end and on from the beginning, so each copy has two parts. */
#include "kernel/linux/fs/ring.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/cpu/user_memory.h"
#include "mm/physical/kmem.h"

int ring_resize(struct ring *ring, uint32_t size)
{
    if (size < ring->filled)
        return -EBUSY;

    uint8_t *bytes = kmem_alloc(size);
    if (!bytes)
        return -ENOMEM;

    uint32_t first = MIN(ring->filled, ring->size - ring->start);
    memcpy(bytes, ring->bytes + ring->start, first);
    memcpy(bytes + first, ring->bytes, ring->filled - first);
    kmem_free(ring->bytes);
    *ring = (struct ring){bytes, size, 0, ring->filled};
    return 0;
}

void ring_free(struct ring *ring)
{
    kmem_free(ring->bytes);
}

int ring_put(struct ring *ring, vaddr_t from, uint32_t size)
{
    uint32_t end = (ring->start + ring->filled) % ring->size, first = MIN(size, ring->size - end);

    if (user_read(ring->bytes + end, from, first) < 0 ||
        user_read(ring->bytes, from + first, size - first) < 0)
        return -EFAULT;
    ring->filled += size;
    return 0;
}

int ring_peek(const struct ring *ring, vaddr_t to, uint32_t size)
{
    uint32_t first = MIN(size, ring->size - ring->start);

    if (user_write(to, ring->bytes + ring->start, first) < 0)
        return -EFAULT;
    return user_write(to + first, ring->bytes, size - first);
}

void ring_drop(struct ring *ring, uint32_t size)
{
    ring->start = (ring->start + size) % ring->size;
    ring->filled -= size;
}
