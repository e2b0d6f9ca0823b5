/* Copy-on-write, with and without swap. */
#include "mm/fault/reclaim.h"
#include "mm/operations/fork.h"
#include "tests/kernel/fixtures.h"

static struct space *copy_space(void)
{
    return fork_space(current->space, &current->counters);
}

/* If the write makes no copy, the parent can still write: by its entry, or by its TLB. */
SELF_TEST(a_shared_page_is_copied_at_the_first_write)
{
    test_write(0, 1);
    struct space *child = copy_space();
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 1);

    test_write(0, 2);
    CHECK_EQUAL(test_count(COUNT_COW_COPIES), 1);
    CHECK_EQUAL(test_read_in(child, 0), 1);
    space_destroy(child);
}

SELF_TEST(the_last_sharer_writes_without_a_copy)
{
    test_write(0, 1);
    space_destroy(copy_space());
    test_write(0, 2);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 1);
}

SELF_TEST(a_second_fork_still_copies)
{
    test_write(0, 1);
    struct space *first = copy_space(), *second = copy_space();
    space_destroy(first);
    test_write(0, 2);
    CHECK_EQUAL(test_read_in(second, 0), 1);
    space_destroy(second);
}

SELF_TEST(a_shared_frame_is_written_to_swap_once)
{
    test_write(0, 1);
    struct space *child = copy_space();
    test_evict_all();
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 1);
    CHECK_EQUAL(test_read_in(child, 0), 1);
    CHECK_EQUAL(test_read(0), 1);
    space_destroy(child);
}

SELF_TEST(a_shared_slot_outlives_its_first_release)
{
    test_write(0, 1);
    test_evict_all();
    space_destroy(copy_space());
    test_write(1, 2); /* would take the slot, if it were free */
    test_evict_all();
    CHECK_EQUAL(test_read(0), 1);
}

SELF_TEST(a_page_dirtied_before_fork_outlives_its_writer)
{
    test_write(0, 1);
    space_destroy(test_switch_to(copy_space()));
    test_evict_all();
    CHECK_EQUAL(test_read(0), 1);
}

SELF_TEST(a_shared_frame_is_hit_through_any_mapping)
{
    test_read(0);
    struct space *child = copy_space();
    for (uint32_t i = 1; i < 4 * TEST_FRAMES; i++) {
        test_read(i);
        test_read_in(child, 0);
    }
    CHECK_EQUAL(pte_kind(test_entry(0)), PTE_PAGEABLE);
    space_destroy(child);
}

SELF_TEST(a_copy_has_the_layout_of_its_parent)
{
    struct space *parent = current->space;

    parent->heap_start = test_address(1);
    parent->heap_end = test_address(1) + 10;
    parent->stack_floor = STACK_TOP - MIB;
    parent->lock_limit = MIB;

    struct space *child = copy_space();
    REQUIRE(child);
    CHECK_EQUAL(child->heap_start, parent->heap_start);
    CHECK_EQUAL(child->heap_end, parent->heap_end);
    CHECK_EQUAL(child->stack_floor, parent->stack_floor);
    CHECK_EQUAL(child->lock_limit, parent->lock_limit);
    CHECK(region_range_is_mapped(&child->regions, TEST_START, test_address(TEST_PAGES)));
    space_destroy(child);
}

SELF_TEST(a_locked_page_is_copied_at_once)
{
    test_lock(current->space, 0);
    test_write(0, 1);
    struct space *child = copy_space();
    CHECK_EQUAL(frame_count(FRAME_LOCKED), 2);
    test_write(0, 2);
    CHECK_EQUAL(test_read_in(child, 0), 1);
    space_destroy(child);
}

/* Page 0 was evicted clean, page 1 dirty, and page 2 is under PROT_NONE. */
SELF_TEST(the_child_gets_an_entry_of_every_kind)
{
    test_read(0);
    test_write(1, 1);
    CHECK(reclaim_frame() && reclaim_frame());
    test_write(2, 2);
    test_write(3, 3);
    CHECK_EQUAL(range_protect(current->space, test_address(2), test_address(3), PROT_NONE), 0);

    struct space *child = copy_space();
    REQUIRE(child);
    CHECK_EQUAL(*test_entry_in(child, 0), PTE_DROPPED);
    CHECK_EQUAL(*test_entry_in(child, 1), test_entry(1));
    CHECK(swap_is_shared(pte_slot(test_entry(1))));
    CHECK_EQUAL(*test_entry_in(child, 2) & (PTE_KIND_BITS | PTE_PERMISSIONS), PTE_PAGEABLE);
    CHECK_EQUAL(*test_entry_in(child, 3) & PTE_PERMISSIONS, PTE_PRESENT | PTE_USER);
    CHECK_EQUAL(test_entry(3) & PTE_PERMISSIONS, PTE_PRESENT | PTE_USER);
    CHECK_EQUAL(*test_entry_in(child, 4), PTE_EMPTY);
    space_destroy(child);
}

SELF_TEST(a_copy_reaches_both_ends_of_user_space)
{
    static const vaddr_t ends[] = {USER_START, KERNEL_BASE - PAGE_SIZE};
    struct space *parent = current->space;

    for (unsigned i = 0; i < ARRAY_LENGTH(ends); i++) {
        CHECK_EQUAL(range_add(parent, (struct region){.start = ends[i],
                                                      .end = ends[i] + PAGE_SIZE,
                                                      .protection = PROT_READ}),
                    0);
        CHECK_EQUAL(fault_handle(parent, &(struct fault){.address = ends[i]}), FAULT_HANDLED);
    }

    struct space *child = copy_space();
    REQUIRE(child);
    for (unsigned i = 0; i < ARRAY_LENGTH(ends); i++) {
        struct frame *frame = pte_frame(*page_table_find(&parent->map, ends[i]));

        CHECK_EQUAL(frame->sharers, 2);
        CHECK_EQUAL(frame->first.address, ends[i]);
    }
    space_destroy(child);
}

/* Page 1 is locked. It belongs to the file, so it is not copied either. */
SELF_TEST(a_shared_region_stays_shared_after_fork)
{
    struct object *file = test_new_file(OBJECT_FILE);

    test_map_file(current->space, file, true, READ_WRITE);
    object_release(file);
    test_lock(current->space, 1);
    test_read(0);

    struct space *child = copy_space();
    REQUIRE(child);
    for (uint32_t page = 0; page < 2; page++) {
        CHECK(test_entry(page) & *test_entry_in(child, page) & PTE_WRITABLE);
        test_write(page, 9);
        CHECK_EQUAL(test_read_in(child, page), 9);
    }
    space_destroy(child);
}

/* Each allocation fails in turn, until the copy gets through. */
SELF_TEST(a_copy_that_fails_leaves_nothing_behind)
{
    struct space *child = NULL;

    test_write(0, 1);
    test_write(TABLE_ENTRIES, 2);
    test_lock(current->space, 1);
    test_write(1, 3);

    uint32_t free = frame_count(FRAME_FREE);
    for (uint32_t failing = 1; !child && failing < 20; failing++) {
        CHECK_EQUAL(frame_count(FRAME_FREE), free);
        CHECK_EQUAL(pte_frame(test_entry(0))->sharers, 1);
        frame_fail_after(failing);
        child = copy_space();
    }
    frame_fail_after(0);
    REQUIRE(child);
    CHECK_EQUAL(test_read_in(child, 0), 1);
    CHECK_EQUAL(test_read_in(child, 1), 3);
    CHECK_EQUAL(test_read_in(child, TABLE_ENTRIES), 2);
    space_destroy(child);
}
