/* Builds spaces, frames, slots and files for the self tests, and listens in on the scope. */
#include "tests/kernel/fixtures.h"

#include "base/page_copy.h"
#include "mm/fault/locked_page.h"
#include "mm/replace/scope.h"

struct space *test_another_space(void)
{
    static struct counters counters;
    struct space *space = space_create(&counters, DEFAULT_STACK_LIMIT, NULL);
    struct region memory = {
        .start = TEST_START, .end = test_address(TEST_PAGES), .protection = READ_WRITE};

    counters = (struct counters){0};
    CHECK_EQUAL(range_add(space, memory), 0);
    return space;
}

pte_t *test_entry_in(struct space *space, uint32_t page)
{
    return page_table_reach(&space->map, test_address(page));
}

struct region *test_region_in(struct space *space, uint32_t page)
{
    return region_find(&space->regions, test_address(page));
}

uint32_t test_read_in(struct space *space, uint32_t page)
{
    struct space *own = test_switch_to(space);
    uint32_t value = test_read(page);

    test_switch_to(own);
    return value;
}

struct frame *test_new_frame(void)
{
    struct frame *frame = frame_alloc(FRAME_PAGEABLE);

    page_clear(frame_contents(frame));
    frame->owner = current->space;
    frame->page.key = (struct page_key){current->space->id, frame - frame_table};
    scope_insert(frame);
    return frame;
}

void test_map_in(struct space *space, uint32_t page, struct frame *frame)
{
    CHECK(page_map(space, test_region_in(space, page), test_address(page),
                   test_entry_in(space, page), frame));
}

struct frame *test_give_page(uint32_t page)
{
    struct frame *frame = test_new_frame();

    test_map_in(current->space, page, frame);
    return frame;
}

slot_t test_new_slot(uint32_t value)
{
    static uint32_t page[PAGE_SIZE / sizeof(uint32_t)];
    slot_t slot = swap_alloc();

    page[0] = value;
    swap_write(slot, page);
    return slot;
}

void test_put_in_swap(struct space *space, uint32_t page, slot_t slot)
{
    swap_share(slot);
    page_replace(space, test_address(page), test_entry_in(space, page), pte_for_slot(slot));
}

/* The slots that test_fill_swap() took form a list: each holds the number of the next. */
static slot_t taken;

void test_fill_swap(void)
{
    for (uint32_t left = swap_size() - swap_used(); left > 0; left--)
        taken = test_new_slot(taken);
}

void test_empty_swap(void)
{
    static slot_t page[PAGE_SIZE / sizeof(slot_t)];

    for (; taken != NO_SLOT; taken = page[0]) {
        swap_read(taken, page);
        swap_release(taken);
    }
}

struct object *test_new_file(enum object_kind kind)
{
    static uint32_t words[TEST_FILE_PAGES][PAGE_SIZE / sizeof(uint32_t)];

    memset(words, 0x11, sizeof(words));
    for (uint32_t i = 0; i < TEST_FILE_PAGES; i++)
        words[i][0] = TEST_FILE_WORD + i;
    return object_create(kind, (const uint8_t *)words, sizeof(words));
}

void test_map_file(struct space *space, struct object *file, bool is_shared, unsigned protection)
{
    struct region region = {.start = TEST_START,
                            .end = test_address(TEST_FILE_PAGES),
                            .object = file,
                            .is_shared = is_shared,
                            .protection = protection};

    CHECK_EQUAL(range_add(space, region), 0);
}

enum fault_result test_fault(uint32_t page, bool is_write)
{
    struct fault fault = {.address = test_address(page) + 100, .is_write = is_write};

    return fault_handle(current->space, &fault);
}

void test_lock(struct space *space, uint32_t page)
{
    CHECK(range_isolate(space, test_address(page), test_address(page + 1)));
    test_region_in(space, page)->is_locked = true;
    CHECK(lock_page(space, test_region_in(space, page), test_address(page),
                    *test_entry_in(space, page)));
}

struct test_heard test_heard;

static void hear_scope(enum scope_event event, UNUSED struct space *space,
                       UNUSED struct frame *frame)
{
    test_heard.accesses += event == PAGE_USED;
    test_heard.arrivals += event == PAGE_ARRIVED;
    test_heard.returns += event == PAGE_CAME_BACK;
    test_heard.removals += event == PAGE_REMOVED;
    test_heard.changes_of_owner += event == PAGE_CHANGED_OWNER;
}

static void hear_policy(UNUSED struct policy_observer *observer, struct policy *policy,
                        enum policy_event event, UNUSED const struct policy_page *page)
{
    test_heard.insertions += event == POLICY_INSERT;
    if (event == POLICY_FAULT) {
        test_heard.faults++;
        test_heard.faulted = policy->faulting;
        test_heard.accesses_before_fault = test_heard.accesses;
    }
}

void test_watch(void)
{
    static struct policy_observer listener = {hear_policy};

    test_heard = (struct test_heard){0};
    scope_observe(hear_scope);
    scope_in_force()->policy->observer = &listener;
}
