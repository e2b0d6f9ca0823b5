/* The page cache: write, write-back and truncation. */
#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/memory/file_pages.h"
#include "mm/replace/sampler.h"
#include "tests/kernel/files.h"

#define FILE_BYTES (TEST_FILE_PAGES * PAGE_SIZE)
#define OLD_BYTES  0x11111111u /* what test_new_file() has between its words */

/* As the system call read would get it. */
static uint32_t word_at(struct object *file, uint32_t offset)
{
    uint32_t word = 0;

    CHECK_EQUAL(file_pages_read(current->space, file, offset, &word, sizeof(word)), 0);
    return word;
}

static int write_word(struct object *file, uint32_t offset, uint32_t word)
{
    return file_pages_write(current->space, file, offset, &word, sizeof(word));
}

/* Through the mapping that starts at page 0. */
static void store_at(uint32_t offset, uint32_t word)
{
    CHECK_EQUAL(user_write(TEST_START + offset, &word, sizeof(word)), 0);
}

/* The kernel writes through its own mapping of the frame, which sets no dirty bit. */
SELF_TEST(what_write_writes_is_seen_by_mappings_and_outlives_eviction)
{
    static uint8_t sent[2 * PAGE_SIZE], found[2 * PAGE_SIZE];
    struct object *file = mapped_file(true);

    for (uint32_t i = 0; i < sizeof(sent); i++)
        sent[i] = 1 + i % 251;
    test_read(1);
    CHECK_EQUAL(file_pages_write(current->space, file, 8, sent, sizeof(sent)), 0);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 3);
    test_evict_all();
    CHECK_EQUAL(user_read(found, TEST_START + 8, sizeof(found)), 0);
    CHECK(memcmp(found, sent, sizeof(sent)) == 0);
    CHECK_EQUAL(word_at(file, 4), OLD_BYTES);
    CHECK_EQUAL(word_at(file, 8 + sizeof(sent)), OLD_BYTES);
    CHECK_EQUAL(file->size, FILE_BYTES);
    object_release(file);
}

/* A mapping can store past the end of the file, as far as the end of that page. */
SELF_TEST(a_write_past_the_end_leaves_a_gap_of_zeros)
{
    struct object *file = object_create(OBJECT_FILE, NULL, 0);

    CHECK_EQUAL(write_word(file, 0, 1), 0);
    CHECK_EQUAL(file->size, 4);
    test_map_file(current->space, file, true, READ_WRITE);
    store_at(4, 9);
    store_at(PAGE_SIZE - 4, 9);
    CHECK_EQUAL(write_word(file, 3 * PAGE_SIZE - 2, 0x01020304), 0);
    CHECK_EQUAL(file->size, 3 * PAGE_SIZE + 2);
    CHECK_EQUAL(word_at(file, 0), 1);
    CHECK_EQUAL(word_at(file, 4) | word_at(file, PAGE_SIZE - 4), 0);
    CHECK_EQUAL(word_at(file, 3 * PAGE_SIZE - 2), 0x01020304);
    CHECK_EQUAL(object_page(file, 1), PTE_EMPTY); /* a gap takes no room */

    store_at(3 * PAGE_SIZE + 8, 9);
    CHECK_EQUAL(write_word(file, 3 * PAGE_SIZE + 12, 1), 0);
    CHECK_EQUAL(word_at(file, 3 * PAGE_SIZE + 8), 0);
    object_release(file);
}

/* The file's last page is in swap, and nothing here has a reason to bring it back. */
SELF_TEST(a_write_touches_no_page_that_it_need_not)
{
    struct object *file = object_create(OBJECT_FILE, NULL, 0);

    CHECK_EQUAL(write_word(file, PAGE_SIZE, 1), 0);
    CHECK(reclaim_frame());
    CHECK_EQUAL(write_word(file, 0, 2), 0);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 2);
    CHECK_EQUAL(file->size, PAGE_SIZE + 4);
    object_release(file);

    /* Nor is there anything to clear in a last page that was never used. */
    file = test_new_file(OBJECT_FILE);
    file->size = 100;
    CHECK_EQUAL(write_word(file, PAGE_SIZE, 1), 0);
    CHECK_EQUAL(object_page(file, 0), PTE_EMPTY);
    object_release(file);

    /* Nor in the page after a file that ends with a whole page. */
    file = object_create(OBJECT_FILE, NULL, PAGE_SIZE);
    CHECK_EQUAL(file_pages_reserve(file, PAGE_SIZE, 1), 0);
    CHECK_EQUAL(write_word(file, 2 * PAGE_SIZE, 1), 0);
    CHECK_EQUAL(object_page(file, 1), PTE_DROPPED);
    object_release(file);
}

/* There is room for the first of the three pages, and page 2 has its room already. */
SELF_TEST(a_write_that_fails_keeps_the_pages_before)
{
    static uint8_t sent[3 * PAGE_SIZE];
    struct object *file = object_create(OBJECT_FILE, NULL, 0);

    CHECK_EQUAL(file_pages_reserve(file, 0, 1), 0);
    CHECK_EQUAL(file_pages_reserve(file, 2 * PAGE_SIZE, 1), 0);

    struct object *filler = use_up_the_store();
    CHECK(file_pages_write(current->space, file, 0, sent, sizeof(sent)) == -ENOSPC);
    CHECK_EQUAL(file->size, PAGE_SIZE);
    object_release(filler);
    object_release(file);
}

/* The second store sets no dirty bit if the TLB still says that the page is dirty. */
SELF_TEST(each_store_through_a_mapping_is_noticed_once)
{
    struct object *file = mapped_file(true);
    struct space *other = test_another_space();

    test_map_file(other, file, true, READ_WRITE);
    for (uint32_t page = 0; page < TEST_FILE_PAGES; page += 3) {
        test_read(page);
        test_read_in(other, page);
        CHECK(!file_pages_take_stores(file));
        for (uint32_t value = 1; value <= 2; value++) {
            test_write(page, value);
            if (value == 2 && page > 0)
                sampler_collect(0); /* which clears the accessed bit */
            CHECK(file_pages_take_stores(file));
            CHECK(!file_pages_take_stores(file));
            CHECK_EQUAL(test_entry(page) & PTE_PERMISSIONS, PTE_PERMISSIONS);
        }
    }
    space_destroy(other);
    test_evict_all(); /* the dirty bits are gone, so the frames must remember */
    CHECK_EQUAL(word_at(file, 0), 2);
    CHECK(!file_pages_take_stores(file));
    object_release(file);
}

SELF_TEST(a_store_is_kept_when_its_mapping_goes)
{
    struct object *file = mapped_file(true);

    test_write(2, 7);
    CHECK(file_pages_take_stores(file));
    test_write(2, 8);
    CHECK_EQUAL(range_remove(current->space, TEST_START, test_address(TEST_FILE_PAGES)), 0);
    CHECK(file_pages_take_stores(file));
    test_evict_all();
    CHECK_EQUAL(word_at(file, 2 * PAGE_SIZE), 8);
    object_release(file);
}

static void resize(struct object *file, uint32_t size)
{
    CHECK_EQUAL(file_pages_resize(current->space, file, size), 0);
    CHECK_EQUAL(file->size, size);
}

/* Page 2 is in swap and page 3 in a frame. */
SELF_TEST(truncation_frees_the_pages_past_the_end)
{
    struct object *file = mapped_file(true);

    test_write(2, 2);
    CHECK(reclaim_frame());
    test_write(1, 1);
    test_write(3, 3);
    resize(file, PAGE_SIZE + 4);
    CHECK_EQUAL(swap_used(), 0);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 1);
    CHECK_EQUAL(test_read(1), 1);
    CHECK_EQUAL(test_fault(3, false), FAULT_PAST_END);
    resize(file, PAGE_SIZE);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 0);
    object_release(file);
}

/* The file does not know of these frames. Only the regions lead to them. */
SELF_TEST(truncation_takes_private_copies_too)
{
    struct object *file = mapped_file(false);

    test_write(0, 7);
    test_write(1, 8);
    resize(file, PAGE_SIZE);
    CHECK_EQUAL(test_entry(1), PTE_EMPTY);
    CHECK_EQUAL(test_read(0), 7);
    object_release(file);
}

static void check_shrinking_and_growing(bool is_page_used)
{
    struct object *file = mapped_file(true);

    if (is_page_used)
        test_read(1);
    resize(file, PAGE_SIZE + 8);
    CHECK_EQUAL(object_page(file, 1) != PTE_EMPTY, is_page_used);

    uint32_t past_the_end = 1;
    CHECK_EQUAL(user_read(&past_the_end, test_address(2) - 4, sizeof(past_the_end)), 0);
    CHECK_EQUAL(past_the_end, 0);
    resize(file, FILE_BYTES);
    test_evict_all();
    CHECK_EQUAL(word_at(file, PAGE_SIZE + 4), OLD_BYTES);
    CHECK_EQUAL(word_at(file, PAGE_SIZE + 8), 0);
    CHECK_EQUAL(word_at(file, 2 * PAGE_SIZE) | test_read(3), 0);
    object_release(file);
}

/* The old bytes are in a frame the first time, and only in the initrd the second. */
SELF_TEST(bytes_that_were_cut_off_do_not_come_back)
{
    check_shrinking_and_growing(true);
    check_shrinking_and_growing(false);
}

/* Room that was reserved past the end stays, until the file shrinks. */
SELF_TEST(growing_a_file_adds_only_zeros)
{
    struct object *file = mapped_file(true);

    resize(file, 8);
    store_at(8, 9);
    CHECK_EQUAL(file_pages_reserve(file, 3 * PAGE_SIZE, 1), 0);
    resize(file, 8);
    store_at(8, 9);
    resize(file, PAGE_SIZE);
    CHECK_EQUAL(word_at(file, 8), 0);
    CHECK_EQUAL(word_at(file, 4), OLD_BYTES);
    CHECK(object_page(file, 3) != PTE_EMPTY);
    resize(file, 8);
    CHECK_EQUAL(object_page(file, 3), PTE_EMPTY);
    object_release(file);
}

/* The last page is in swap, and cannot be brought back to be cleared. */
SELF_TEST(a_truncation_that_fails_changes_nothing)
{
    struct object *file = mapped_file(true);

    test_write(0, 1);
    CHECK(reclaim_frame());
    use_up_the_frames();
    CHECK(file_pages_resize(current->space, file, 2) == -ENOMEM);
    CHECK_EQUAL(file->size, FILE_BYTES);
    CHECK_EQUAL(file->base_size, FILE_BYTES);
    test_empty_swap();
    object_release(file);
}
