/* One frame in two spaces, set up without fork: the parts of copy-on-write, one at a time. */
#include "mm/fault/fill.h"
#include "mm/space/reverse_map.h"
#include "tests/kernel/fixtures.h"

#define READ_ONLY (PTE_PRESENT | PTE_USER)

/* What page 0 would be allowed, were its region like this. */
static pte_t granted(unsigned protection, bool is_shared)
{
    page_protect(current->space, &(struct region){.protection = protection, .is_shared = is_shared},
                 TEST_START, test_entry_in(current->space, 0));
    return test_entry(0) & PTE_PERMISSIONS;
}

static void unmap(struct space *space, uint32_t page)
{
    page_unmap_range(space, test_address(page), test_address(page + 1));
}

static struct object *file_with(enum object_kind kind, struct frame *frame)
{
    struct object *file = test_new_file(kind);

    object_reach(file, 1);
    object_add_frame(file, 1, frame);
    return file;
}

SELF_TEST(an_entry_grants_no_more_than_its_region)
{
    test_give_page(0);
    CHECK_EQUAL(granted(PROT_NONE, false), 0);
    CHECK_EQUAL(granted(PROT_READ, false), READ_ONLY);
    CHECK_EQUAL(granted(PROT_EXEC, false), READ_ONLY);
    CHECK_EQUAL(granted(PROT_READ, true), READ_ONLY);
    CHECK_EQUAL(granted(PROT_WRITE, false), PTE_PERMISSIONS);
    CHECK_EQUAL(granted(READ_WRITE, false), PTE_PERMISSIONS);
}

/* Another process can reach a frame by a mapping, by its slot, or by its file. */
SELF_TEST(a_frame_is_writable_only_if_nobody_else_can_reach_it)
{
    struct frame *frame = test_give_page(0);
    slot_t slot = swap_alloc();

    test_map_in(current->space, 1, frame);
    CHECK_EQUAL(granted(READ_WRITE, false), READ_ONLY);
    CHECK_EQUAL(granted(READ_WRITE, true), PTE_PERMISSIONS);
    unmap(current->space, 1);

    swap_cache_add(frame, slot);
    CHECK_EQUAL(granted(READ_WRITE, false), READ_ONLY);
    swap_release(slot);
    CHECK_EQUAL(granted(READ_WRITE, false), PTE_PERMISSIONS);

    struct object *file = file_with(OBJECT_FILE, frame);
    CHECK_EQUAL(granted(READ_WRITE, false), READ_ONLY);
    object_release(file);
}

/* The recorder needs a fault at every use of a pageable page. It does not note locked ones. */
SELF_TEST(a_pageable_page_has_no_permissions_while_recording)
{
    hides_pages = true;
    test_give_page(0);
    CHECK_EQUAL(granted(READ_WRITE, false), 0);
    test_map_in(current->space, 0, frame_alloc(FRAME_LOCKED));
    CHECK_EQUAL(granted(READ_WRITE, false), PTE_PERMISSIONS);
}

/* The space in between has a frame of its own at the same address. */
SELF_TEST(the_sharers_of_a_frame_are_found)
{
    struct space *own = current->space, *between = test_another_space();
    struct space *last = test_another_space();
    struct frame *frame = test_give_page(0);

    test_map_in(between, 0, test_new_frame());
    test_map_in(own, 1, frame);
    test_map_in(last, 0, frame);
    test_map_in(last, 1, frame);
    unmap(own, 1);
    unmap(last, 0);
    REQUIRE(frame->sharers == 2);
    for_each_mapping(mapping, frame)
        CHECK_EQUAL(mapping->address, test_address(mapping->space == last));
    space_destroy(last);
    space_destroy(between);
}

/* The dirty bit is in the entry that goes away. The scope keeps accounts, so it must be told. */
SELF_TEST(a_frame_passes_to_the_oldest_sharer_that_stays)
{
    struct space *own = current->space, *heir = test_another_space();
    struct space *younger = test_another_space(), *youngest = test_another_space();
    struct frame *frame = test_give_page(0);

    test_write(0, 1);
    test_map_in(younger, 0, frame);
    test_map_in(heir, 0, frame);
    test_map_in(youngest, 0, frame);
    test_watch();
    space_destroy(younger);
    CHECK_EQUAL(test_heard.changes_of_owner, 0);
    unmap(own, 0);
    CHECK_EQUAL(test_heard.changes_of_owner, 1);
    CHECK(frame->owner == heir);
    CHECK(frame->page.dirty);
    CHECK_EQUAL(frame->sharers, 2);
    space_destroy(youngest);
    space_destroy(heir);
}

SELF_TEST(a_private_frame_goes_with_its_last_mapping)
{
    slot_t slot = swap_alloc();

    swap_cache_add(test_give_page(0), slot);
    swap_release(slot);
    test_map_in(current->space, 1, frame_alloc(FRAME_LOCKED));
    test_watch();
    unmap(current->space, 0);
    unmap(current->space, 1);
    CHECK_EQUAL(test_heard.removals, 1);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE) + frame_count(FRAME_LOCKED), 0);
    CHECK_EQUAL(swap_used(), 0);
}

/* The initrd still has the bytes of its own pages, so those need not stay. */
SELF_TEST(a_files_frame_outlives_its_last_mapping)
{
    struct object *written = file_with(OBJECT_FILE, test_give_page(0));
    struct object *unwritten = file_with(OBJECT_INITRD, test_give_page(1));

    test_map_in(current->space, 2, frame_alloc(FRAME_LOCKED));
    object_add_frame(written, 0, pte_frame(test_entry(2)));
    page_unmap_range(current->space, test_address(0), test_address(3));
    CHECK_EQUAL(pte_kind(object_page(written, 0)), PTE_SWAPPED);
    CHECK_EQUAL(pte_kind(object_page(written, 1)), PTE_PAGEABLE);
    CHECK_EQUAL(object_page(unwritten, 1), PTE_EMPTY);
    CHECK(current->space->may_own_unmapped);
    object_release(written);
    object_release(unwritten);
}

SELF_TEST(a_frame_is_taken_over_only_if_nobody_else_needs_it)
{
    struct frame *frame = test_give_page(0);

    test_map_in(current->space, 1, frame);
    CHECK(!page_take_over(frame));
    unmap(current->space, 1);
    CHECK(page_take_over(frame));
    CHECK(!frame->page.dirty);

    struct object *file = file_with(OBJECT_FILE, frame);
    CHECK(!page_take_over(frame));
    CHECK(frame->object == file);
    object_release(file);
}

/* The initrd has the file's bytes, and the slot has those of the other processes. */
SELF_TEST(a_frame_that_is_taken_over_leaves_the_initrd_and_a_shared_slot)
{
    struct frame *frame = test_give_page(0);
    struct object *file = file_with(OBJECT_INITRD, frame);
    slot_t slot = swap_alloc();

    CHECK(page_take_over(frame));
    CHECK(frame->object == NULL);
    CHECK_EQUAL(object_page(file, 1), PTE_EMPTY);
    object_release(file);

    swap_cache_add(frame, slot);
    CHECK(page_take_over(frame));
    CHECK(frame->page.dirty && frame->slot == NO_SLOT);
    swap_release(slot);
}

/*
 * The copy is in neither swap nor a file, so it is dirty from the start, as this original is not.
 */
SELF_TEST(a_copy_is_dirty_before_anyone_writes_to_it)
{
    struct frame *original = test_give_page(0), *copy = frame_alloc(FRAME_PAGEABLE);

    test_words(original)[1023] = 7;
    CHECK_EQUAL(fill_private(copy, test_region_in(current->space, 0), TEST_START, test_entry(0)),
                COUNT_COW_COPIES);
    CHECK_EQUAL(test_words(copy)[1023], 7);
    CHECK(copy->page.dirty && !original->page.dirty);
    frame_free(copy);
}

SELF_TEST(a_write_to_a_shared_frame_gets_a_copy)
{
    struct space *other = test_another_space();
    struct frame *original = test_give_page(0);

    test_write(0, 1);
    test_words(original)[1] = 7;
    test_map_in(other, 0, original);

    struct space *own = test_switch_to(other);
    CHECK_EQUAL(test_fault(0, true), FAULT_HANDLED);
    struct frame *copy = pte_frame(test_entry(0));
    CHECK(copy != original);
    CHECK_EQUAL(test_words(copy)[1], 7);
    CHECK_EQUAL(test_count(COUNT_COW_COPIES), 1);
    space_destroy(test_switch_to(own));
}

static void check_keeps_frame(bool is_write)
{
    struct frame *frame = pte_frame(test_entry(0));

    /* As the recorder does: the page is in its frame, but is not present. */
    page_table_set(&current->space->map, TEST_START, test_entry_in(current->space, 0),
                   test_entry(0) & ~PTE_PERMISSIONS);
    CHECK_EQUAL(test_fault(0, is_write), FAULT_HANDLED);
    CHECK(pte_frame(test_entry(0)) == frame);
    CHECK(test_entry(0) & (is_write ? PTE_WRITABLE : PTE_PRESENT));
    CHECK_EQUAL(test_count(COUNT_FAULTS) + test_count(COUNT_SOFT_FAULTS), 0);
}

/* A read, a write in a shared region, and a write by the last sharer. */
SELF_TEST(a_fault_that_needs_no_copy_keeps_its_frame)
{
    test_map_in(current->space, 1, test_give_page(0));
    check_keeps_frame(false);
    test_region_in(current->space, 0)->is_shared = true;
    check_keeps_frame(true);
    test_region_in(current->space, 0)->is_shared = false;
    unmap(current->space, 1);
    check_keeps_frame(true);
    CHECK_EQUAL(test_fault(2, false), FAULT_HANDLED);
    CHECK_EQUAL(test_count(COUNT_ZERO_FILLS), 1);
}

/* A read gives no reason to take the frame out of the swap cache. */
SELF_TEST(a_read_takes_nothing_over)
{
    struct frame *frame = test_give_page(0);
    slot_t slot = swap_alloc();

    swap_cache_add(frame, slot);
    check_keeps_frame(false);
    CHECK_EQUAL(frame->slot, slot);
    swap_release(slot);
}
