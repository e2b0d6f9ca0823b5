/* Hands out frames of physical memory. */
#include "mm/physical/frame.h"

#include "base/log.h"
#include "base/string.h"
#include "mm/physical/boot_memory.h"

struct frame *frame_table;

static uint32_t table_length;
static struct frame *free_list;
static uint32_t counts[FRAME_USES];
static uint32_t promised, peak_pageable, allocations_until_failure;

static void set_use(struct frame *frame, enum frame_use use)
{
    counts[frame->use]--;
    counts[use]++;
    frame->use = use;
}

/* Counts a frame as free, and makes it the next to be handed out. */
static void push_free(struct frame *frame)
{
    set_use(frame, FRAME_FREE);
    frame->next_free = free_list;
    free_list = frame;
}

void frame_init(void)
{
    table_length = boot_memory_end() / PAGE_SIZE;

    uint32_t size = page_round_up(table_length * sizeof(struct frame));
    frame_table = physical_to_kernel(boot_memory_take(size / PAGE_SIZE));
    memset(frame_table, 0, size);
    counts[FRAME_RESERVED] = table_length;

    paddr_t start, end;
    while (boot_memory_take_range(&start, &end))
        for (; end > start; end -= PAGE_SIZE)
            push_free(frame_at(end - PAGE_SIZE));
}

bool frame_must_fail(void)
{
    return allocations_until_failure && --allocations_until_failure == 0;
}

/* Whether a frame can go to something other than a pageable page. */
static bool can_spare_a_frame(void)
{
    return !frame_must_fail() && counts[FRAME_FREE] + counts[FRAME_PAGEABLE] > promised;
}

struct frame *frame_alloc(enum frame_use use)
{
    if (!free_list || (use != FRAME_PAGEABLE && !can_spare_a_frame()))
        return NULL;

    struct frame *frame = free_list;
    free_list = frame->next_free;
    *frame = (struct frame){.use = FRAME_FREE};
    set_use(frame, use);
    peak_pageable = MAX(peak_pageable, counts[FRAME_PAGEABLE]);
    return frame;
}

void frame_free(struct frame *frame)
{
    ASSERT(frame->use != FRAME_FREE && frame->use != FRAME_RESERVED);
    ASSERT(frame->sharers == 0);
    push_free(frame);
}

void frame_promise(uint32_t count)
{
    ASSERT(count <= counts[FRAME_FREE] + counts[FRAME_PAGEABLE]);
    promised = count;
}

uint32_t frame_count(enum frame_use use)
{
    return counts[use];
}

uint32_t frame_table_length(void)
{
    return table_length;
}

uint32_t frame_peak_pageable(void)
{
    return peak_pageable;
}

void frame_fail_after(uint32_t count)
{
    allocations_until_failure = count;
}
