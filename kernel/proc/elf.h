/* Reads an executable's headers. It trusts nothing in them, and is fuzzed on the host. */
#pragma once

#include "mm/space/region.h"

#define MAX_SEGMENTS     16
#define LOADER_PATH_SIZE 256

/* `read` is asked only for bytes within `size`. It returns false if memory runs out. */
struct elf_file {
    bool (*read)(void *source, uint32_t offset, void *to, uint32_t size);
    void *source;
    uint32_t size;
};

struct executable {
    /* A later one replaces an earlier on a shared page. One with a segment_end needs the file. */
    struct region segments[MAX_SEGMENTS];
    unsigned segment_count;
    vaddr_t start, end, entry;

    /* It starts by locking its own pages, so each of its instructions needs one frame only. */
    bool locks_itself;

    /* A position-independent executable can go anywhere. `base` is added to its addresses. */
    bool is_movable;
    vaddr_t base;

    /* The program headers, which the loader and the C library read. */
    vaddr_t headers;
    uint32_t header_count, header_size;

    /* The program that loads its libraries, such as /lib/ld-linux.so.2. Empty if it is static. */
    char loader[LOADER_PATH_SIZE];
};

/* Accepts an i386 executable that lies below `limit`. Returns NULL, or what is wrong with it. */
const char *elf_read(const struct elf_file *file, vaddr_t limit, struct executable *executable);
