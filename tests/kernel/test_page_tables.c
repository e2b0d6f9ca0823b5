/* Building and walking page tables, and keeping the TLB in step with them. */
#include "base/abi/core.h"
#include "kernel/cpu/user_memory.h"
#include "tests/kernel/self_test.h"

static struct page_table map;

static uint32_t count_used(const pte_t *entries, uint32_t count)
{
    uint32_t used = 0;

    for (uint32_t i = 0; i < count; i++)
        used += entries[i] != 0;
    return used;
}

/* The kernel goes on running when a space is loaded, so every directory must map it. */
BARE_TEST(a_new_directory_maps_the_kernel_alone)
{
    test_soil_free_frames();
    map.tables = map.active_count = 3;
    REQUIRE(page_table_init(&map));
    CHECK_EQUAL(frame_count(FRAME_TABLE), 1);
    CHECK_EQUAL(map.tables, 0);
    CHECK_EQUAL(map.active_count, 0);
    CHECK_EQUAL(count_used(map.directory, USER_TABLES), 0);
    CHECK(memcmp(map.directory, kernel_directory, PAGE_SIZE) == 0);
    page_table_destroy(&map);
}

BARE_TEST(tables_are_added_only_when_reached)
{
    REQUIRE(page_table_init(&map));
    CHECK(page_table_find(&map, TEST_START) == NULL);

    pte_t *entry = page_table_reach(&map, TEST_START + PAGE_SIZE);
    REQUIRE(entry);
    CHECK(page_table_find(&map, TEST_START) == entry - 1);
    CHECK(page_table_reach(&map, TEST_START + 2 * PAGE_SIZE + 5) == entry + 1);
    CHECK(page_table_find(&map, TEST_START + TABLE_SPAN) == NULL);
    CHECK_EQUAL(map.tables, 1);
    CHECK_EQUAL(frame_count(FRAME_TABLE), 2);
    page_table_destroy(&map);
}

/* A frame comes with its last user's bytes, which the CPU would take for entries. */
BARE_TEST(a_new_table_is_empty)
{
    REQUIRE(page_table_init(&map));
    test_soil_free_frames();

    pte_t *table = page_table_reach(&map, TEST_START);
    REQUIRE(table);
    CHECK_EQUAL(count_used(table, TABLE_ENTRIES), 0);
    page_table_destroy(&map);
}

/* The CPU reads physical addresses, and grants only what both levels allow. */
BARE_TEST(a_directory_entry_is_what_the_cpu_expects)
{
    REQUIRE(page_table_init(&map));

    pte_t *table = page_table_reach(&map, TEST_START);
    pte_t directory_entry = map.directory[directory_index(TEST_START)];
    CHECK_EQUAL(page_round_down(directory_entry), kernel_to_physical(table));
    CHECK_EQUAL(page_offset(directory_entry), PTE_PRESENT | PTE_WRITABLE | PTE_USER);
    page_table_destroy(&map);
}

BARE_TEST(a_directory_is_refused_when_no_frame_is_left)
{
    frame_fail_after(1);
    CHECK(!page_table_init(&map));
    CHECK_EQUAL(frame_count(FRAME_TABLE), 0);
}

BARE_TEST(tables_are_refused_when_no_frame_is_left)
{
    REQUIRE(page_table_init(&map));
    frame_fail_after(1);
    CHECK(page_table_reach(&map, TEST_START) == NULL);
    CHECK_EQUAL(count_used(map.directory, USER_TABLES), 0);
    CHECK_EQUAL(map.tables, 0);
    page_table_destroy(&map);
}

/* The walk starts within a table that is missing, and the entries are not PTE_PRESENT. */
BARE_TEST(the_walk_finds_every_entry_that_is_not_empty)
{
    static const vaddr_t used[] = {TABLE_SPAN, TABLE_SPAN + PAGE_SIZE, 2 * TABLE_SPAN - PAGE_SIZE,
                                   KERNEL_BASE - PAGE_SIZE};
    vaddr_t at = 5 * PAGE_SIZE;

    REQUIRE(page_table_init(&map));
    for (unsigned i = 0; i < ARRAY_LENGTH(used); i++)
        *page_table_reach(&map, used[i]) = PTE_DROPPED;
    for (unsigned i = 0; i < ARRAY_LENGTH(used); i++, at += PAGE_SIZE) {
        CHECK(page_table_next(&map, &at, KERNEL_BASE) == page_table_find(&map, used[i]));
        CHECK_EQUAL(at, used[i]);
        *page_table_find(&map, used[i]) = PTE_EMPTY;
    }
    CHECK_EQUAL(map.tables, 2);
    page_table_destroy(&map);
}

BARE_TEST(the_walk_stops_before_its_end)
{
    vaddr_t at = 0;

    REQUIRE(page_table_init(&map));
    *page_table_reach(&map, test_address(3)) = PTE_DROPPED;
    CHECK(page_table_next(&map, &at, test_address(3)) == NULL);
    at = test_address(4);
    CHECK(page_table_next(&map, &at, KERNEL_BASE) == NULL);
    *page_table_find(&map, test_address(3)) = PTE_EMPTY;
    page_table_destroy(&map);
}

/* If the read succeeds, the TLB still holds the page. */
SELF_TEST(an_unmapped_page_is_gone_at_once)
{
    uint32_t word;

    test_write(0, 1);
    CHECK_EQUAL(range_remove(current->space, test_address(0), test_address(1)), 0);
    CHECK(user_read(&word, test_address(0), sizeof(word)) == -EFAULT);
}

/* Returns whether the change flushed: only a flush may clear `is_directory_stale`. */
static bool flushes(struct page_table *tables, pte_t before)
{
    pte_t *entry = page_table_reach(tables, TEST_START);

    *entry = before;
    tables->is_directory_stale = true;
    page_table_set(tables, TEST_START, entry, PTE_EMPTY);
    CHECK_EQUAL(*entry, PTE_EMPTY);
    return !tables->is_directory_stale;
}

/* A flush is slow, so it is made only if the TLB may hold the entry's old value. */
SELF_TEST(only_what_may_be_cached_is_flushed)
{
    CHECK(flushes(&current->space->map, PTE_PRESENT));
    CHECK(!flushes(&current->space->map, PTE_DROPPED | PTE_WRITABLE | PTE_USER | PTE_ACCESSED));
    REQUIRE(page_table_init(&map));
    CHECK(!flushes(&map, PTE_PRESENT));
    page_table_destroy(&map);
}
