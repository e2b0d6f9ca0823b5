/* Reads a tar archive, in the ustar or GNU format. It trusts nothing, and is fuzzed on the host. */
#pragma once

#include "base/text.h"

struct tar {
    const uint8_t *bytes;
    uint32_t size, offset;
};

/* A piece of the archive, with no terminator. */
struct tar_text {
    const char *characters;
    uint32_t length;
};

enum tar_kind {
    TAR_FILE,
    TAR_DIRECTORY,
    TAR_SYMBOLIC_LINK,
    TAR_HARD_LINK,
    TAR_SPECIAL, /* a device or a named pipe */
};

struct tar_entry {
    enum tar_kind kind;
    struct tar_text prefix, name; /* the path is the two together */
    struct tar_text target;       /* of a link */
    uint32_t permissions;
    int64_t modified; /* in seconds since 1970 */
    const uint8_t *bytes;
    uint32_t size;
};

/* Reads the next entry. Returns false at the end, or with the reason in `error` for damage. */
bool tar_next(struct tar *tar, struct tar_entry *entry, struct text *error);
