/* The devices that need no hardware. */
#include "kernel/linux/fs/devices.h"

#include "kernel/linux/fs/random.h"
#include "kernel/linux/fs/terminal.h"

static int read_nothing(UNUSED struct file *file, UNUSED vaddr_t buffer, UNUSED uint32_t size)
{
    return 0;
}

static int read_zeros(UNUSED struct file *file, vaddr_t buffer, uint32_t size)
{
    static const uint8_t zeros[PAGE_SIZE];

    for (uint32_t done = 0, step; done < size; done += step) {
        step = file_step(buffer + done, size - done);
        if (user_write(buffer + done, zeros, step) < 0)
            return done ? (int)done : -EFAULT;
    }
    return size;
}

static int read_random(UNUSED struct file *file, vaddr_t buffer, uint32_t size)
{
    return random_read(buffer, size);
}

static int discard(UNUSED struct file *file, UNUSED vaddr_t buffer, uint32_t size)
{
    return size;
}

static int refuse(UNUSED struct file *file, UNUSED vaddr_t buffer, UNUSED uint32_t size)
{
    return -ENOSPC;
}

static const struct file_type *driver_of(uint32_t number)
{
    static const struct file_type null = {.can_seek = true, .read = read_nothing, .write = discard},
                                  zero = {.can_seek = true, .read = read_zeros, .write = discard},
                                  full = {.can_seek = true, .read = read_zeros, .write = refuse},
                                  random = {
                                      .can_seek = true, .read = read_random, .write = discard};

    switch (number) {
    case DEVICE_NULL:
        return &null;
    case DEVICE_ZERO:
        return &zero;
    case DEVICE_FULL:
        return &full;
    case DEVICE_RANDOM:
    case DEVICE_URANDOM:
        return &random;
    default:
        return number == DEVICE_TERMINAL ? &terminal_type : NULL;
    }
}

struct node *device_create(uint32_t number, uint32_t permissions)
{
    struct node *node = node_create(S_IFCHR | permissions);

    if (node) {
        node->device = number;
        node->driver = driver_of(number);
    }
    return node;
}
