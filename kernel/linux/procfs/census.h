/* Counts a space's pages by walking its tables. It changes no bit, and the policy hears nothing. */
#pragma once

#include "mm/space/space.h"

/* Linux's three kinds of page. As on its tmpfs, a file that can change counts as shared memory. */
enum page_kind {
    PAGE_ANONYMOUS,
    PAGE_OF_FILE,
    PAGE_OF_SHARED_MEMORY,
    PAGE_KINDS,
};

/* Of a page that n entries map, each has a share of WHOLE_PAGE / n. */
#define WHOLE_PAGE (1u << 24)

struct census {
    /* In pages. */
    uint32_t resident, of_kind[PAGE_KINDS];
    uint32_t shared_clean, shared_dirty, private_clean, private_dirty;
    uint32_t referenced;
    uint32_t swapped, swapped_in_objects;

    /* Sums of shares. */
    uint64_t share, share_of_kind[PAGE_KINDS], dirty_share, locked_share;
};

enum page_kind census_kind_of(const struct frame *frame);

/* Of the regions that overlap a range. A NULL space has no pages. */
struct census census_take(const struct space *space, vaddr_t start, vaddr_t end);
