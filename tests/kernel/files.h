/* What the tests of mapped files and of the page cache share. */
#pragma once

#include "mm/fault/reclaim.h"
#include "tests/kernel/fixtures.h"

static inline enum fault_result use(struct object *file, uint32_t index, bool is_write)
{
    return fault_use_page(current->space, file, index, is_write);
}

static inline struct frame *frame_of(const struct object *file, uint32_t index)
{
    return pte_frame(object_page(file, index));
}

static inline struct object *mapped_file(bool is_shared)
{
    struct object *file = test_new_file(OBJECT_FILE);

    test_map_file(current->space, file, is_shared, READ_WRITE);
    return file;
}

/* Returns a file that has all the room which files have left. */
static inline struct object *use_up_the_store(void)
{
    uint32_t pages = object_file_limit() - object_file_pages();
    struct object *filler = object_create(OBJECT_FILE, NULL, pages * PAGE_SIZE);

    for (uint32_t index = 0; index < pages && object_reach(filler, pages - 1); index++)
        object_set_page(filler, index, PTE_DROPPED);
    return filler;
}

/* Every frame is dirty and swap is full, so no frame can be had. */
static inline void use_up_the_frames(void)
{
    for (uint32_t i = 0; i < TEST_FRAMES; i++)
        page_make_dirty(test_give_page(100 + i));
    test_fill_swap();
}
