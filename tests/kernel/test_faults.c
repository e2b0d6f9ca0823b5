/* Demand paging and swap. */
#include "base/abi/core.h"
#include "kernel/cpu/user_memory.h"
#include "tests/kernel/fixtures.h"

SELF_TEST(a_page_faults_once_while_it_fits)
{
    for (uint32_t i = 0; i < 3 * TEST_FRAMES; i++)
        test_read(i % TEST_FRAMES);
    CHECK_EQUAL(test_count(COUNT_FAULTS), TEST_FRAMES);
    CHECK_EQUAL(test_count(COUNT_ZERO_FILLS), TEST_FRAMES);
    CHECK_EQUAL(test_count(COUNT_EVICTIONS), 0);
}

SELF_TEST(a_fresh_page_shows_no_old_bytes)
{
    static uint8_t page[PAGE_SIZE];
    uint8_t any = 0;

    memset(page, 0xa5, sizeof(page));
    for (uint32_t i = 0; i < TEST_FRAMES; i++)
        user_write(test_address(i), page, sizeof(page));
    CHECK_EQUAL(user_read(page, test_address(TEST_FRAMES), sizeof(page)), 0);
    for (uint32_t i = 0; i < PAGE_SIZE; i++)
        any |= page[i];
    CHECK_EQUAL(any, 0);
}

SELF_TEST(a_file_page_ends_in_zeros_and_is_read_again)
{
    static const uint32_t file[] = {0x11223344, 0x55667788};
    struct object *object = object_create(OBJECT_INITRD, (const uint8_t *)file, sizeof(file));
    struct region region = {.start = test_address(0),
                            .end = test_address(2),
                            .object = object,
                            .segment_end = 2,
                            .protection = PROT_READ};

    CHECK_EQUAL(range_add(current->space, region), 0);
    object_release(object);
    CHECK_EQUAL(test_read(0), 0x3344);
    CHECK_EQUAL(test_read(1), 0);
    test_evict_all();
    CHECK_EQUAL(test_read(0), 0x3344);
    CHECK_EQUAL(test_count(COUNT_FILE_READS), 2);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 0);
}

SELF_TEST(dirty_pages_come_back_from_swap)
{
    for (uint32_t i = 0; i < 4 * TEST_FRAMES; i++)
        test_write(i, i + 100);
    for (uint32_t i = 0; i < 4 * TEST_FRAMES; i++)
        CHECK_EQUAL(test_read(i), i + 100);
    CHECK_EQUAL(test_count(COUNT_SWAP_INS), 4 * TEST_FRAMES);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 4 * TEST_FRAMES);
}

SELF_TEST(a_page_read_back_keeps_its_slot_until_dirtied)
{
    test_write(0, 7);
    test_evict_all();
    CHECK_EQUAL(test_read(0), 7);
    test_evict_all();
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 1);
    CHECK_EQUAL(test_read(0), 7);
    test_write(0, 8);
    test_evict_all();
    CHECK_EQUAL(test_read(0), 8);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 2);
    CHECK_EQUAL(swap_used(), 1);
}

SELF_TEST(the_kernel_obeys_protection)
{
    uint32_t word = 1;

    test_write(0, 5);
    CHECK_EQUAL(range_protect(current->space, test_address(0), test_address(1), PROT_READ), 0);
    CHECK(user_write(test_address(0), &word, sizeof(word)) == -EFAULT);
    CHECK_EQUAL(range_protect(current->space, test_address(0), test_address(1), PROT_NONE), 0);
    CHECK(user_read(&word, test_address(0), sizeof(word)) == -EFAULT);
    CHECK(user_read(&word, test_address(TEST_PAGES), sizeof(word)) == -EFAULT);
    CHECK(user_read(&word, KERNEL_BASE - 2, sizeof(word)) == -EFAULT);
    CHECK_EQUAL(range_protect(current->space, test_address(0), test_address(1), PROT_READ), 0);
    CHECK_EQUAL(test_read(0), 5);
}

SELF_TEST(a_locked_page_stays_and_is_not_counted)
{
    test_lock(current->space, 0);
    test_write(0, 9);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 0);
    test_evict_all();
    CHECK_EQUAL(pte_kind(test_entry(0)), PTE_LOCKED);
    CHECK_EQUAL(test_read(0), 9);
}
