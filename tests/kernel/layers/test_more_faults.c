/* Faults that need what the core lacks: another policy, and munlock. */
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/memory/mlock.h"
#include "tests/kernel/self_test.h"

SELF_TEST(a_word_across_two_pages_gets_both_under_mru)
{
    uint32_t word = 0x01020304, found = 0;

    test_configure("policy=mru");
    test_evict_all();
    CHECK_EQUAL(user_write(test_address(1) - 2, &word, sizeof(word)), 0);
    CHECK_EQUAL(user_read(&found, test_address(1) - 2, sizeof(found)), 0);
    CHECK_EQUAL(found, word);
}

SELF_TEST(an_unlocked_page_keeps_its_bytes)
{
    CHECK_EQUAL(lock_range(current->space, test_address(0), test_address(1), LOCK_AT_ONCE), 0);
    test_write(0, 9);
    CHECK_EQUAL(unlock_range(current->space, test_address(0), test_address(1)), 0);
    CHECK_EQUAL(test_read(0), 9);
}
