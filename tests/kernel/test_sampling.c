/* Accessed bits, and what the policies make of them. */
#include "mm/counters.h"
#include "mm/replace/sampler.h"
#include "tests/kernel/fixtures.h"

SELF_TEST(a_sampled_bit_is_cleared_and_set_again)
{
    test_read(1);
    CHECK(test_entry(1) & PTE_ACCESSED);
    test_read(2);
    CHECK(!(test_entry(1) & PTE_ACCESSED));
    test_read(1); /* sets nothing if the TLB still holds the page */
    CHECK(test_entry(1) & PTE_ACCESSED);
}

SELF_TEST(lru_keeps_a_hot_page)
{
    for (uint32_t i = 2; i < 100; i++) {
        test_read(1);
        test_read(i);
    }
    CHECK_EQUAL(test_count(COUNT_FAULTS), 99);
}

/* Mapping the memory again empties the frames. */
static void start_afresh(const char *settings)
{
    CHECK_EQUAL(range_add(current->space, *region_find(&current->space->regions, TEST_START)), 0);
    test_configure(settings);
    counters_reset();
}

static uint32_t faults_in_loop(const char *settings)
{
    start_afresh(settings);
    for (uint32_t i = 0; i < 10 * 96; i++)
        test_write(i % 96, i);
    return test_count(COUNT_FAULTS);
}

SELF_TEST(lru_war_keeps_part_of_a_loop)
{
    CHECK_EQUAL(faults_in_loop("policy=lru frames=64"), 10 * 96);
    CHECK_EQUAL(faults_in_loop("policy=lru-war"), 450); /* as the simulator predicts */
}

/* Skewed, and spread over two tables. */
static uint32_t faults_at_random(const char *settings)
{
    uint32_t state = 1;

    start_afresh(settings);
    for (uint32_t i = 0; i < 4000; i++) {
        state = state * 1664525 + 1013904223;
        test_read((state >> 8) % (i % 4 ? 12 : 60) * 33);
    }
    return test_count(COUNT_FAULTS);
}

SELF_TEST(the_fast_sampler_agrees_with_the_full_scan)
{
    CHECK_EQUAL(faults_at_random("sampler=fast"), faults_at_random("sampler=full"));
}

SELF_TEST(clearing_an_accessed_bit_leaves_the_rest)
{
    struct page_table *map = &current->space->map;

    /* Locked, so that the page gets here with no sample taken. */
    test_lock(current->space, 0);
    test_write(0, 1);

    pte_t before = test_entry(0);
    page_table_clear_accessed(map, TEST_START, page_table_find(map, TEST_START));
    CHECK_EQUAL(test_entry(0), before & ~PTE_ACCESSED);
    test_read(0); /* sets nothing if the TLB still holds the page */
    CHECK(test_entry(0) & PTE_ACCESSED);
}

/* Page 0 is locked, and so none of the policy's business. */
SELF_TEST(a_sample_notes_dirty_pages_and_skips_locked_ones)
{
    test_lock(current->space, 0);
    test_read(0);
    test_write(1, 1);
    test_read(2);
    test_read(3);
    CHECK(pte_frame(test_entry(1))->page.dirty);
    CHECK(!pte_frame(test_entry(2))->page.dirty);
    CHECK(test_entry(0) & PTE_ACCESSED);
}

static void scan(void)
{
    test_watch();
    sampler_use_full_scan(true);
    sampler_collect(0);
    sampler_use_full_scan(false);
}

/* Page 1 is under PROT_NONE: in a frame, and yet not present. */
SELF_TEST(a_sample_takes_the_used_pages_of_every_space)
{
    struct space *other = test_another_space(), *own = test_switch_to(other);
    static const uint32_t used[] = {0, 1, TABLE_ENTRIES + 5};

    for (unsigned i = 0; i < ARRAY_LENGTH(used); i++) {
        test_give_page(used[i]);
        test_read(used[i]);
    }
    test_give_page(2);
    CHECK_EQUAL(range_protect(other, test_address(1), test_address(2), PROT_NONE), 0);
    test_switch_to(own);
    test_give_page(0);
    test_read(0);
    own->counters->of[COUNT_PTES_SCANNED] = 0;

    scan();
    CHECK_EQUAL(test_heard.accesses, 4);
    scan();
    CHECK_EQUAL(test_heard.accesses, 0);
    CHECK_EQUAL(own->counters->of[COUNT_PTES_SCANNED], 2 * TABLE_ENTRIES);
    CHECK_EQUAL(other->counters->of[COUNT_PTES_SCANNED], 2 * 2 * TABLE_ENTRIES);
    space_destroy(other);
}

/* The kinds of entry share bits, so no one bit tells a pageable page from the others. */
SELF_TEST(a_sample_leaves_alone_what_is_not_pageable)
{
    static const pte_t kinds[] = {PTE_DROPPED, PTE_SWAPPED, PTE_LOCKED | PTE_PRESENT};
    pte_t *entry = test_entry_in(current->space, 0);

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++) {
        *entry = kinds[i] | PTE_ACCESSED;
        scan();
        CHECK_EQUAL(test_heard.accesses, 0);
        CHECK_EQUAL(*entry, kinds[i] | PTE_ACCESSED);
    }
    *entry = PTE_EMPTY;
}

SELF_TEST(the_full_scan_reaches_both_ends_of_user_space)
{
    static const vaddr_t ends[] = {USER_START, KERNEL_BASE - PAGE_SIZE};
    struct space *space = current->space;

    for (unsigned i = 0; i < ARRAY_LENGTH(ends); i++) {
        struct region region = {ends[i], ends[i] + PAGE_SIZE, .protection = PROT_READ};
        pte_t *entry = page_table_reach(&space->map, ends[i]);

        CHECK_EQUAL(range_add(space, region), 0);
        CHECK(page_map(space, &region, ends[i], entry, test_new_frame()));
        *entry |= PTE_ACCESSED;
    }
    scan();
    CHECK_EQUAL(test_heard.accesses, 2);
}
