/* Swap slots, dirty pages and eviction. */
#include "mm/fault/reclaim.h"
#include "mm/replace/scope.h"
#include "tests/kernel/fixtures.h"

/* Takes every slot of an empty swap. */
static void fill_swap(void)
{
    for (uint32_t i = 0; i < swap_size(); i++) {
        slot_t slot = swap_alloc();

        REQUIRE(slot >= 1 && slot <= swap_size());
    }
}

static void empty_swap(void)
{
    for (slot_t slot = 1; slot <= swap_size(); slot++)
        swap_release(slot);
}

BARE_TEST(every_slot_is_handed_out_once)
{
    fill_swap();
    CHECK_EQUAL(swap_used(), swap_size());
    CHECK_EQUAL(swap_alloc(), NO_SLOT);
    empty_swap();
    CHECK_EQUAL(swap_used(), 0);
}

BARE_TEST(a_released_slot_is_handed_out_again)
{
    fill_swap();
    swap_release(3);
    swap_release(NO_SLOT);
    CHECK_EQUAL(swap_alloc(), 3);
    CHECK_EQUAL(swap_alloc(), NO_SLOT);
    empty_swap();
}

BARE_TEST(a_slot_is_freed_by_its_last_reference)
{
    slot_t slot = swap_alloc();

    swap_share(slot);
    swap_release(slot);
    CHECK_EQUAL(swap_used(), 1);
    swap_release(slot);
    CHECK_EQUAL(swap_used(), 0);
}

BARE_TEST(a_frame_in_the_swap_cache_is_found_by_its_slot_and_keeps_it)
{
    struct frame frame = {.use = FRAME_PAGEABLE};
    slot_t slot = swap_alloc();

    swap_cache_add(&frame, slot);
    swap_release(slot);
    CHECK(swap_cache_find(slot) == &frame);
    CHECK_EQUAL(frame.slot, slot);
    CHECK_EQUAL(swap_used(), 1);
    for (int twice = 0; twice < 2; twice++) {
        swap_cache_remove(&frame);
        CHECK(swap_cache_find(slot) == NULL);
        CHECK_EQUAL(frame.slot, NO_SLOT);
        CHECK_EQUAL(swap_used(), 0);
        CHECK(!frame.page.dirty);
    }
}

/* A clean entry says nothing: the page may have been written through another. */
BARE_TEST(a_dirty_bit_makes_the_copy_in_swap_stale)
{
    struct frame frame = {.use = FRAME_PAGEABLE};
    slot_t slot = swap_alloc();

    swap_cache_add(&frame, slot);
    swap_release(slot);
    page_note_dirty(&frame, PTE_PAGEABLE | PTE_ACCESSED);
    CHECK(!frame.page.dirty && frame.slot != NO_SLOT);
    page_note_dirty(&frame, PTE_PAGEABLE | PTE_DIRTY);
    CHECK(frame.page.dirty);
    CHECK_EQUAL(frame.slot, NO_SLOT);
    CHECK_EQUAL(swap_used(), 0);
    CHECK(swap_cache_find(slot) == NULL);
    page_note_dirty(&frame, PTE_PAGEABLE);
    CHECK(frame.page.dirty);
}

static uint32_t first_word_of(slot_t slot)
{
    static uint32_t copy[PAGE_SIZE / sizeof(uint32_t)];

    swap_read(slot, copy);
    return copy[0];
}

BARE_TEST(a_frame_is_copied_to_a_slot_if_there_is_one)
{
    struct frame *frame = frame_alloc(FRAME_LOCKED);

    test_words(frame)[0] = 42;

    slot_t slot = page_copy_to_swap(frame);
    CHECK(slot != NO_SLOT && first_word_of(slot) == 42);
    swap_release(slot);
    CHECK_EQUAL(swap_used(), 0);
    fill_swap();
    CHECK_EQUAL(page_copy_to_swap(frame), NO_SLOT);
    empty_swap();
    frame_free(frame);
}

/* Takes a frame from the policy, unmaps it, and drops the test's own reference to `slot`. */
static void unmap(struct frame *frame, slot_t slot)
{
    scope_remove(frame);
    page_unmap_everywhere(frame, slot);
    swap_release(slot);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 0);
}

SELF_TEST(each_entry_of_an_unmapped_frame_has_a_reference_to_the_slot)
{
    struct space *other = test_another_space();
    struct frame *frame = test_give_page(0);
    slot_t slot = swap_alloc();

    test_map_in(other, 5, frame);
    swap_cache_add(frame, slot);
    unmap(frame, slot);
    CHECK_EQUAL(test_entry(0), pte_for_slot(slot));
    CHECK_EQUAL(*test_entry_in(other, 5), pte_for_slot(slot));
    CHECK_EQUAL(current->space->map.active_count, 0); /* the sampler's index */
    CHECK(swap_cache_find(slot) == NULL);
    space_destroy(other);
    CHECK_EQUAL(swap_used(), 1);
}

SELF_TEST(with_no_slot_the_entries_are_marked_as_dropped)
{
    struct frame *frame = test_give_page(0);

    test_map_in(current->space, 1, frame);
    unmap(frame, NO_SLOT);
    CHECK_EQUAL(test_entry(0), PTE_DROPPED);
    CHECK_EQUAL(test_entry(1), PTE_DROPPED);
    CHECK(!swap_is_shared(NO_SLOT));
}

static void check_unmapping_a_files_page(enum object_kind kind, slot_t slot, pte_t expected)
{
    struct object *file = test_new_file(kind);
    struct frame *frame = test_give_page(0);

    object_reach(file, 2);
    object_add_frame(file, 2, frame);
    unmap(frame, slot);
    CHECK_EQUAL(test_entry(0), PTE_DROPPED);
    CHECK_EQUAL(object_page(file, 2), expected);
    CHECK_EQUAL(swap_used(), slot != NO_SLOT);
    object_release(file);
    CHECK_EQUAL(swap_used(), 0);
}

/* If each entry had the slot, each process would read back a copy of its own. */
SELF_TEST(the_slot_of_a_files_page_goes_to_the_file)
{
    slot_t slot = swap_alloc();

    check_unmapping_a_files_page(OBJECT_FILE, slot, pte_for_slot(slot));
    for (int twice = 0; twice < 2; twice++)
        check_unmapping_a_files_page(OBJECT_FILE, NO_SLOT, PTE_DROPPED);
    check_unmapping_a_files_page(OBJECT_INITRD, NO_SLOT, PTE_EMPTY);
    CHECK(!swap_is_shared(NO_SLOT));
}

SELF_TEST(a_clean_page_is_dropped_without_a_write)
{
    test_read(0);
    CHECK(reclaim_frame());
    CHECK_EQUAL(test_entry(0), PTE_DROPPED);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 0);
    CHECK_EQUAL(test_count(COUNT_EVICTIONS), 1);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 0);
}

/* No sample has been taken since the write, so only the page's entry knows of it. */
SELF_TEST(a_dirty_page_is_written_to_a_slot)
{
    test_write(0, 42);
    CHECK(reclaim_frame());
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 1);
    CHECK_EQUAL(swap_used(), 1);
    REQUIRE(pte_kind(test_entry(0)) == PTE_SWAPPED);
    CHECK_EQUAL(first_word_of(pte_slot(test_entry(0))), 42);
}

/* The frame is charged to the other space, and only one of its three entries is dirty. */
SELF_TEST(a_write_through_any_mapping_is_kept)
{
    struct space *other = test_another_space(), *own = test_switch_to(other);
    struct frame *frame = test_give_page(0);

    test_switch_to(own);
    test_map_in(own, 1, frame);
    test_map_in(own, 2, frame);
    *test_entry_in(own, 1) |= PTE_DIRTY;
    CHECK(reclaim_frame());
    CHECK_EQUAL(other->counters->of[COUNT_WRITEBACKS], 1);
    CHECK_EQUAL(other->counters->of[COUNT_EVICTIONS], 1);
    CHECK_EQUAL(pte_kind(test_entry(2)), PTE_SWAPPED);
    space_destroy(other);
}

/* Page 1 is clean and has a slot. It gives that up only when page 0 can go nowhere else. */
static void check_eviction_beside_a_cached_page(bool is_swap_full)
{
    test_give_page(0);
    test_write(0, 1);

    struct frame *cached = test_give_page(1);
    slot_t slot = swap_alloc();
    swap_cache_add(cached, slot);
    swap_release(slot);
    if (is_swap_full)
        test_fill_swap();
    CHECK(reclaim_frame());
    test_empty_swap();
    CHECK_EQUAL(cached->slot, is_swap_full ? NO_SLOT : slot);
    CHECK(reclaim_frame());
    CHECK_EQUAL(pte_kind(test_entry(1)), PTE_SWAPPED);
}

SELF_TEST(a_clean_page_goes_back_to_its_slot_without_a_write)
{
    check_eviction_beside_a_cached_page(false);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 1);
}

SELF_TEST(a_page_takes_the_slot_of_a_resident_one_when_swap_is_full)
{
    check_eviction_beside_a_cached_page(true);
    CHECK_EQUAL(test_count(COUNT_WRITEBACKS), 2);
}

/* The policy has already given the victim up, so it must get it back. */
SELF_TEST(a_full_swap_loses_no_page)
{
    test_write(0, 42);
    fill_swap();
    CHECK(!reclaim_frame());
    CHECK_EQUAL(test_count(COUNT_EVICTIONS), 0);
    CHECK_EQUAL(test_read(0), 42);
    empty_swap();
    CHECK(reclaim_frame());
}

SELF_TEST(a_fault_that_finds_swap_full_is_refused)
{
    struct fault fault = {.address = test_address(TEST_FRAMES)};

    for (uint32_t i = 0; i < TEST_FRAMES; i++)
        test_write(i, 1);
    fill_swap();
    CHECK_EQUAL(fault_handle(current->space, &fault), FAULT_NO_SWAP);
    CHECK_EQUAL(test_count(COUNT_FAULTS), TEST_FRAMES);
    empty_swap();
}

/* Page 0 is resident and holds the only slot that page 1 could go to. */
SELF_TEST(a_full_swap_takes_back_the_slots_of_resident_pages)
{
    test_write(0, 1);
    CHECK(reclaim_frame());
    test_write(1, 2);
    CHECK_EQUAL(test_read(0), 1);

    slot_t kept = pte_frame(test_entry(0))->slot;
    for (uint32_t i = 1; i < swap_size(); i++)
        swap_alloc();
    CHECK(reclaim_frame());
    CHECK_EQUAL(test_entry(1), pte_for_slot(kept));
    for (slot_t slot = 1; slot <= swap_size(); slot++)
        if (slot != kept)
            swap_release(slot);
    test_evict_all();
    CHECK_EQUAL(test_read(0), 1);
    CHECK_EQUAL(test_read(1), 2);
}
