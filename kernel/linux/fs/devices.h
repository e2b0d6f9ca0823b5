/* The devices in /dev. */
#pragma once

#include "kernel/linux/fs/node.h"

/* Linux's numbers: the major one in the high byte, and the minor in the low. */
enum {
    DEVICE_NULL = 0x103,
    DEVICE_ZERO = 0x105,
    DEVICE_FULL = 0x107,
    DEVICE_RANDOM = 0x108,
    DEVICE_URANDOM = 0x109,
    DEVICE_TERMINAL = 0x500,
};

/* Returns NULL if memory runs out. A device of any other number cannot be opened. */
struct node *device_create(uint32_t number, uint32_t permissions);

/* 0 if the node is no device. */
static inline uint32_t device_number(const struct node *node)
{
    return (node->mode & S_IFMT) == S_IFCHR ? node->device : 0;
}
