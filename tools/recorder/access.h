/* What QEMU says of an access to memory. Asking costs two calls, so its answers are kept. */
#pragma once

#include "tools/recorder/qemu_api.h"

struct access {
    uint8_t size; /* in bytes */
    bool is_write;
};

static inline struct access access_of(uint32_t info)
{
    static struct {
        uint32_t info;
        struct access access;
    } known[1 << 12];
    __auto_type place = &known[info * 0x9e3779b1u >> 20];

    if (__builtin_expect(place->info != info || !place->access.size, false)) {
        place->info = info;
        place->access =
            (struct access){1 << qemu_plugin_mem_size_shift(info), qemu_plugin_mem_is_store(info)};
    }
    return place->access;
}
