/*
 * The interface of a read-ahead module. A module hears of faults and first uses, and proposes a
 * range of pages around the one that was touched. Like a policy, it knows no page table, allocates
 * nothing and uses no floating point, so one file serves the kernel and the simulator.
 *
 * Of the range, only pages that are on the disk are read. Pages in frames are passed over, and a
 * page that is in neither place ends the range on its side.
 */
#pragma once

#include "mm/disk/owner.h"

/* A fault, or the first use of a page that was read ahead. */
struct ahead_event {
    struct page_key key;       /* only distances between numbers mean anything */
    enum location came_from;   /* the disk, a waiting frame, or PAGE_NOWHERE for zeros or a copy */
    uint32_t clock;            /* counts these events, from 1 */
    uint32_t spent;            /* the disk's time for the module's proposals so far, in pages */
    uint32_t reserve;          /* the frames that the policy has given up for pages that wait */
    uint32_t free_frames;      /* so many can be read with no eviction */
    struct frame_owner *owner; /* for ahead_look() */
};

/*
 * All zeros reads nothing. A page is given up if its frame is needed, and it has waited for
 * AHEAD_PATIENCE events, plus `pace` for each page of its distance from the one touched. A
 * stream's pages go sooner if the stream stands still for AHEAD_PATIENCE events.
 */
struct ahead_range {
    uint32_t below, above; /* pages on each side of the one touched */
    uint32_t pace;         /* 0 for a guess; more for a stream, which is expected to go on */
};

#define AHEAD_PATIENCE 16

/* What every instance has. A module's own structure starts with one, and is zeros at first. */
struct ahead {
    const struct ahead_type *type;
    struct policy_spec spec; /* its parameters; read them with policy_parameter() */
    uint32_t frames;
    uint32_t request_cost; /* a request takes as long as so many pages more */
};

struct ahead_type {
    const char *name;
    const char *description; /* one line */
    struct policy_parameter parameters[POLICY_MAX_PARAMETERS];

    size_t size; /* of the module's own structure */
    /* Optional: the bytes of the array with which that structure ends. */
    size_t (*extra_size)(uint32_t frames);

    struct ahead_range (*propose)(struct ahead *ahead, const struct ahead_event *event);
    /* Optional: the policy has evicted a page. */
    void (*evicted)(struct ahead *ahead, struct page_key key);
};

/* Makes a module known. The linker gathers these, so there is no list to edit. */
#define AHEAD_REGISTER(type)                                                                       \
    static const struct ahead_type *const registered_##type                                        \
        __attribute__((used, section("ahead_types"))) = &(type)

/* Where the page is that lies `offset` pages from the one touched. */
static inline enum location ahead_look(const struct ahead_event *event, int32_t offset)
{
    return event->owner->look(event->owner, offset);
}

/* The next pages of a stream: above if `direction` is 1, and below if it is -1. */
static inline struct ahead_range ahead_stream(int direction, uint32_t pages, uint32_t pace)
{
    return (struct ahead_range){direction < 0 ? pages : 0, direction > 0 ? pages : 0, pace};
}

/* For a stream that has one event in every `pause`: so many streams must share the waiting frames.
 */
static inline uint32_t ahead_largest_window(const struct ahead *ahead, uint32_t pause)
{
    uint32_t window = ahead->frames / (pause > 2 ? 4 * pause : 8);

    return window ? window : 1;
}
