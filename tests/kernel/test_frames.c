/* The frame allocator and kernel memory. */
#include "mm/physical/kmem.h"
#include "mm/replace/scope.h"
#include "tests/kernel/self_test.h"

/* Allocates until it is refused, and chains the frames together. */
static struct frame *take_all(enum frame_use use)
{
    struct frame *taken = NULL;

    for (struct frame *frame; (frame = frame_alloc(use)); taken = frame)
        frame->next_free = taken;
    return taken;
}

static void give_back(struct frame *taken)
{
    for (struct frame *next; taken; taken = next) {
        next = taken->next_free;
        frame_free(taken);
    }
}

BARE_TEST(frames_are_distinct_and_counted)
{
    uint32_t free = frame_count(FRAME_FREE), locked = frame_count(FRAME_LOCKED);
    struct frame *a = frame_alloc(FRAME_KERNEL), *b = frame_alloc(FRAME_LOCKED);

    REQUIRE(a && b && a != b);
    CHECK(frame_at(frame_address(a)) == a);
    CHECK_EQUAL(frame_count(FRAME_FREE), free - 2);
    CHECK_EQUAL(frame_count(FRAME_LOCKED), locked + 1);
    frame_free(a);
    frame_free(b);
    CHECK_EQUAL(frame_count(FRAME_FREE), free);
}

/* The next user of a frame must not inherit a slot, an owner or a link from the last. */
BARE_TEST(a_frame_comes_with_a_cleared_descriptor)
{
    struct frame *taken = take_all(FRAME_KERNEL);

    for (struct frame *frame = taken; frame; frame = frame->next_free)
        frame->slot = 7;
    give_back(taken);

    struct frame *frame = frame_alloc(FRAME_TABLE);
    REQUIRE(frame);
    CHECK_EQUAL(frame->slot, NO_SLOT);
    CHECK(frame->next_free == NULL);
    CHECK_EQUAL(frame->use, FRAME_TABLE);
    frame_free(frame);
}

/* A fault relies on getting a pageable frame, however much the kernel has taken for itself. */
BARE_TEST(the_kernel_cannot_take_the_promised_frames)
{
    struct frame *kernel = take_all(FRAME_KERNEL);

    CHECK_EQUAL(frame_count(FRAME_FREE), scope_frames());

    struct frame *pageable = take_all(FRAME_PAGEABLE);
    CHECK_EQUAL(frame_count(FRAME_PAGEABLE), scope_frames());
    CHECK_EQUAL(frame_count(FRAME_FREE), 0);
    give_back(pageable);
    give_back(kernel);
}

BARE_TEST(the_peak_of_pageable_frames_is_remembered)
{
    struct frame *taken = take_all(FRAME_PAGEABLE);
    uint32_t most = frame_count(FRAME_PAGEABLE);

    give_back(taken);
    frame_free(frame_alloc(FRAME_PAGEABLE));
    CHECK_EQUAL(frame_peak_pageable(), most);
}

BARE_TEST(kernel_memory_is_zeroed_and_guarded)
{
    uint8_t *memory = kmem_alloc(2 * PAGE_SIZE);

    memset(memory, 0xff, 2 * PAGE_SIZE);
    kmem_free(memory);
    CHECK(!kmem_is_mapped((vaddr_t)memory));

    memory = kmem_alloc(2 * PAGE_SIZE);
    CHECK_EQUAL(memory[0] | memory[2 * PAGE_SIZE - 1], 0);
    CHECK(!kmem_is_mapped((vaddr_t)memory - 1) && !kmem_is_mapped((vaddr_t)memory + 2 * PAGE_SIZE));
    kmem_free(memory);
}
