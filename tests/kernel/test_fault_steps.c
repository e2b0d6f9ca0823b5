/* The parts of a fault, each called directly: filling, mapping, growing the stack and refusing. */
#include "mm/fault/fault.h"
#include "mm/fault/fill.h"
#include "mm/replace/scope.h"
#include "tests/kernel/fixtures.h"

#define FILE_SIZE (PAGE_SIZE + 100)

static uint8_t file[3 * PAGE_SIZE], next_frame[PAGE_SIZE];

/* Fills a soiled frame with one page of a region, and expects `from_file` bytes and then zeros. */
static void check_fill(struct region region, uint32_t page, uint32_t from_file, enum counter source)
{
    uint32_t nonzero_after_the_file = 0;

    for (uint32_t i = 0; i < sizeof(file); i++)
        file[i] = 1 + i % 251;
    test_soil_free_frames();

    struct frame *above = frame_alloc(FRAME_KERNEL), *frame = frame_alloc(FRAME_KERNEL);
    const uint8_t *bytes = frame_contents(frame);
    memcpy(next_frame, bytes + PAGE_SIZE, PAGE_SIZE);
    CHECK_EQUAL(fill_private(frame, &region, test_address(page), PTE_EMPTY), source);
    CHECK(memcmp(bytes, file + (region.first_page + page) * PAGE_SIZE, from_file) == 0);
    for (uint32_t i = from_file; i < PAGE_SIZE; i++)
        nonzero_after_the_file += bytes[i] != 0;
    CHECK_EQUAL(nonzero_after_the_file, 0);
    CHECK(memcmp(next_frame, bytes + PAGE_SIZE, PAGE_SIZE) == 0);
    frame_free(above);
    frame_free(frame);
}

static struct region region_of_file(uint32_t base_size, uint32_t first_page, uint32_t segment_end)
{
    static struct object object;

    object = (struct object){.base = file, .base_size = base_size, .size = sizeof(file)};
    return (struct region){.start = test_address(0),
                           .end = test_address(3),
                           .object = &object,
                           .first_page = first_page,
                           .segment_end = segment_end};
}

/* A region need not start at the file's first page. */
BARE_TEST(a_page_within_the_file_is_copied)
{
    check_fill(region_of_file(sizeof(file), 0, 0), 0, PAGE_SIZE, COUNT_FILE_READS);
    check_fill(region_of_file(sizeof(file), 1, 0), 1, PAGE_SIZE, COUNT_FILE_READS);
}

/* The bytes that follow a file in the initrd belong to another file. */
BARE_TEST(the_page_where_the_file_ends_is_padded_with_zeros)
{
    check_fill(region_of_file(FILE_SIZE, 0, 0), 1, FILE_SIZE - PAGE_SIZE, COUNT_FILE_READS);
    check_fill(region_of_file(PAGE_SIZE - 1, 0, 0), 0, PAGE_SIZE - 1, COUNT_FILE_READS);
}

/* A program's zeroed variables start in the middle of the last page of its data. */
BARE_TEST(the_page_where_a_segment_ends_is_padded_with_zeros)
{
    check_fill(region_of_file(sizeof(file), 0, FILE_SIZE), 1, FILE_SIZE - PAGE_SIZE,
               COUNT_FILE_READS);
    check_fill(region_of_file(sizeof(file), 0, 1), 0, 1, COUNT_FILE_READS);
}

BARE_TEST(a_page_beyond_the_file_is_zeros)
{
    check_fill(region_of_file(sizeof(file), 0, FILE_SIZE), 2, 0, COUNT_ZERO_FILLS);
    check_fill(region_of_file(FILE_SIZE, 0, 0), 2, 0, COUNT_ZERO_FILLS);
    check_fill(region_of_file(PAGE_SIZE, 0, 0), 1, 0, COUNT_ZERO_FILLS);
    check_fill((struct region){.start = TEST_START}, 0, 0, COUNT_ZERO_FILLS);
}

/* The frame is a locked one, of which the policy need not be told. */
static struct frame *map_new_frame(uint32_t page, unsigned protection)
{
    struct space *space = current->space;
    struct frame *frame = frame_alloc(FRAME_LOCKED);

    CHECK(page_map(space, &(struct region){.protection = protection}, test_address(page),
                   page_table_reach(&space->map, test_address(page)), frame));
    return frame;
}

SELF_TEST(a_mapped_frame_is_what_its_address_reaches)
{
    struct frame *frame = map_new_frame(0, PROT_READ | PROT_WRITE);

    CHECK_EQUAL(frame->sharers, 1);
    CHECK(frame->first.space == current->space && frame->first.address == test_address(0));
    CHECK_EQUAL(test_entry(0), frame_address(frame) | PTE_LOCKED | PTE_PERMISSIONS);
    test_write(0, 42);
    CHECK_EQUAL(*(uint32_t *)frame_contents(frame), 42);
}

SELF_TEST(mapping_a_frame_releases_the_one_before)
{
    map_new_frame(0, PROT_READ | PROT_WRITE);
    map_new_frame(0, PROT_READ);
    CHECK_EQUAL(frame_count(FRAME_LOCKED), 1);
    CHECK_EQUAL(test_entry(0) & PTE_PERMISSIONS, PTE_PRESENT | PTE_USER);
}

/* The TLB and the sampler's index must both follow a change to an entry. */
SELF_TEST(a_new_mapping_takes_effect_at_once)
{
    test_words(test_give_page(0))[0] = 1;
    CHECK_EQUAL(test_read(0), 1);
    test_words(test_give_page(0))[0] = 2;
    CHECK_EQUAL(test_read(0), 2);
    CHECK_EQUAL(current->space->map.active_count, 1);
}

/* While the old entry has its reference, the slot looks shared, and the page must be read-only. */
SELF_TEST(a_page_that_is_back_from_swap_is_writable)
{
    slot_t slot = test_new_slot(1);
    struct frame *frame = test_new_frame();

    test_put_in_swap(current->space, 0, slot);
    swap_cache_add(frame, slot);
    swap_release(slot);
    test_map_in(current->space, 0, frame);
    CHECK(!swap_is_shared(slot));
    CHECK(test_entry(0) & PTE_WRITABLE);
}

SELF_TEST(a_mapping_that_fails_changes_nothing)
{
    struct frame *first = test_give_page(0), *second = test_give_page(1);
    struct space *space = current->space;
    pte_t before = test_entry(1);

    frame_fail_after(1);
    CHECK(!page_map(space, test_region_in(space, 1), test_address(1), test_entry_in(space, 1),
                    first));
    frame_fail_after(0);
    CHECK_EQUAL(test_entry(1), before);
    CHECK_EQUAL(first->sharers, 1);
    CHECK_EQUAL(second->sharers, 1);
}

static void add_stack(void)
{
    struct region stack = {.start = STACK_TOP - PAGE_SIZE,
                           .end = STACK_TOP,
                           .protection = PROT_READ | PROT_WRITE,
                           .is_stack = true};

    CHECK_EQUAL(range_add(current->space, stack), 0);
}

SELF_TEST(the_stack_grows_down_as_far_as_its_floor)
{
    vaddr_t floor = current->space->stack_floor;

    add_stack();
    CHECK(space_grow_stack(current->space, floor - PAGE_SIZE) == NULL);

    const struct region *stack = space_grow_stack(current->space, floor);
    REQUIRE(stack);
    CHECK_EQUAL(stack->start, floor);
    CHECK_EQUAL(stack->end, STACK_TOP);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), 0);
}

SELF_TEST(no_other_region_grows)
{
    struct region other = {.start = STACK_TOP - 8 * PAGE_SIZE, .end = STACK_TOP - 7 * PAGE_SIZE};

    CHECK(space_grow_stack(current->space, STACK_TOP - PAGE_SIZE) == NULL);
    add_stack();
    CHECK_EQUAL(range_add(current->space, other), 0);
    CHECK(space_grow_stack(current->space, other.start - PAGE_SIZE) == NULL);
}

SELF_TEST(a_locked_stack_grows_only_within_the_limit_on_locked_memory)
{
    struct space *space = current->space;

    add_stack();
    space->lock_limit = 3 * PAGE_SIZE;
    region_find(&space->regions, STACK_TOP - 1)->is_locked = true;
    CHECK(space_grow_stack(space, STACK_TOP - 4 * PAGE_SIZE) == NULL);
    CHECK(space_grow_stack(space, STACK_TOP - 3 * PAGE_SIZE) != NULL);
    region_find(&space->regions, STACK_TOP - 1)->is_locked = false;
    CHECK(space_grow_stack(space, STACK_TOP - 9 * PAGE_SIZE) != NULL);
}

static enum fault_result fault_at(vaddr_t address, bool is_write)
{
    return fault_handle(current->space, &(struct fault){.address = address, .is_write = is_write});
}

SELF_TEST(a_fault_outside_every_region_is_refused)
{
    add_stack();
    CHECK_EQUAL(fault_at(0, false), FAULT_UNMAPPED);
    CHECK_EQUAL(fault_at(test_address(TEST_PAGES), true), FAULT_UNMAPPED);
    CHECK_EQUAL(fault_at(current->space->stack_floor - 4, true), FAULT_STACK_OVERFLOW);
    CHECK_EQUAL(current->space->map.tables, 0);
}

SELF_TEST(a_fault_against_the_protection_is_refused)
{
    CHECK_EQUAL(range_protect(current->space, test_address(0), test_address(1), PROT_READ), 0);
    CHECK_EQUAL(range_protect(current->space, test_address(1), test_address(2), PROT_NONE), 0);
    CHECK_EQUAL(fault_at(test_address(0), true), FAULT_FORBIDDEN);
    CHECK_EQUAL(fault_at(test_address(1), false), FAULT_FORBIDDEN);
}

SELF_TEST(a_fault_with_no_frame_for_its_table_is_refused)
{
    frame_fail_after(1);
    CHECK_EQUAL(fault_at(test_address(0), false), FAULT_NO_MEMORY);
}

SELF_TEST(a_fault_past_the_end_of_a_file_is_refused)
{
    struct object *object = test_new_file(OBJECT_INITRD);

    object->size = object->base_size = PAGE_SIZE;
    test_map_file(current->space, object, false, PROT_READ);
    object_release(object);
    CHECK_EQUAL(test_fault(1, false), FAULT_PAST_END);
    CHECK_EQUAL(test_fault(1, true), FAULT_FORBIDDEN);
}

/* The stack is locked, so that its new page needs none of the policy's frames. */
SELF_TEST(a_fault_below_the_stack_grows_it)
{
    add_stack();

    struct region *stack = region_find(&current->space->regions, STACK_TOP - PAGE_SIZE);
    stack->is_locked = true;
    CHECK_EQUAL(fault_at(STACK_TOP - 3 * PAGE_SIZE + 12, true), FAULT_HANDLED);
    CHECK_EQUAL(stack->start, STACK_TOP - 3 * PAGE_SIZE);
    CHECK_EQUAL(frame_count(FRAME_LOCKED), 1);
}

SELF_TEST(a_fault_on_a_resident_page_takes_no_frame)
{
    struct frame *frame = test_give_page(0);

    CHECK_EQUAL(test_fault(0, true), FAULT_HANDLED);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 0);
    CHECK(pte_frame(test_entry(0)) == frame);
}

SELF_TEST(a_fault_in_a_locked_region_takes_a_locked_frame)
{
    region_find(&current->space->regions, TEST_START)->is_locked = true;
    CHECK_EQUAL(test_fault(0, true), FAULT_HANDLED);
    CHECK_EQUAL(pte_kind(test_entry(0)), PTE_LOCKED);
    CHECK_EQUAL(test_count(COUNT_FAULTS), 0);
}

/* The policy must hear what was used before it hears of the fault. */
SELF_TEST(the_policy_hears_of_a_fault_and_gets_the_page)
{
    struct page_key key = {current->space->id, test_address(1) / PAGE_SIZE};

    test_give_page(0);
    test_read(0);
    test_watch();
    CHECK_EQUAL(test_fault(1, false), FAULT_HANDLED);
    CHECK_EQUAL(test_heard.accesses_before_fault, 1);
    CHECK_EQUAL(test_heard.faults, 1);
    CHECK_EQUAL(test_heard.insertions, 1);
    CHECK(page_key_equal(test_heard.faulted, key));
    REQUIRE(pte_kind(test_entry(1)) == PTE_PAGEABLE);

    struct frame *frame = pte_frame(test_entry(1));
    CHECK(page_key_equal(frame->page.key, key));
    CHECK(frame->owner == current->space);
    CHECK_EQUAL(frame->first.address, test_address(1));
}

SELF_TEST(the_scope_hears_whether_a_new_page_was_here_before)
{
    test_watch();
    CHECK_EQUAL(test_fault(1, false), FAULT_HANDLED);
    CHECK(test_heard.arrivals == 1 && test_heard.returns == 0);
    *test_entry_in(current->space, 2) = PTE_DROPPED;
    CHECK_EQUAL(test_fault(2, false), FAULT_HANDLED);
    CHECK(test_heard.arrivals == 1 && test_heard.returns == 1);
}

/* One eviction is not always enough: a process's share of the frames may just have shrunk. */
SELF_TEST(a_fault_evicts_until_there_is_room)
{
    for (uint32_t i = 0; i < 3; i++)
        test_give_page(i);
    test_watch();
    scope_resize(2);
    CHECK_EQUAL(test_fault(3, false), FAULT_HANDLED);
    CHECK_EQUAL(test_count(COUNT_EVICTIONS), 2);
    CHECK_EQUAL(test_heard.faults, 1);
}

/* Two spaces have page 0 in one slot. A read can share the frame with the slot; a write cannot. */
SELF_TEST(one_fault_is_enough_for_a_page_whose_slot_is_shared)
{
    struct space *other = test_another_space();
    slot_t slot = test_new_slot(7);

    test_put_in_swap(current->space, 0, slot);
    test_put_in_swap(other, 0, slot);
    swap_release(slot);
    CHECK_EQUAL(test_fault(0, true), FAULT_HANDLED);
    CHECK(test_entry(0) & PTE_WRITABLE);
    test_write(0, 8);

    test_put_in_swap(current->space, 1, slot);
    CHECK_EQUAL(test_read(1), 7);
    CHECK(swap_cache_find(slot) == pte_frame(test_entry(1)));
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 2);

    /* This page is in a frame already, so the write is a copy and no refault. */
    struct space *own = test_switch_to(other);
    test_write(0, 9);
    CHECK_EQUAL(test_count(COUNT_COW_COPIES), 1);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 2);
    space_destroy(test_switch_to(own));
}

/* The frame that is to be copied is itself evicted, to make room for the copy. */
SELF_TEST(a_page_is_filled_from_where_it_is_after_the_eviction)
{
    struct space *other = test_another_space();
    struct frame *original = test_give_page(0);

    test_write(0, 7);
    test_map_in(other, 0, original);
    scope_resize(1);
    CHECK_EQUAL(test_fault(0, true), FAULT_HANDLED);
    CHECK_EQUAL(test_read(0), 7);
    CHECK_EQUAL(test_count(COUNT_SWAP_INS), 1);
    CHECK_EQUAL(test_count(COUNT_REFAULTS), 0);
    space_destroy(other);
}
