/* The frame allocator: one descriptor for each frame of physical memory, and a free list. */
#pragma once

#include "base/layout.h"
#include "base/list.h"
#include "mm/policy/policy.h"
#include "mm/types.h"

enum frame_use {
    FRAME_RESERVED, /* not ours to hand out */
    FRAME_FREE,
    FRAME_KERNEL,
    FRAME_TABLE,    /* a page table or directory */
    FRAME_LOCKED,   /* a user page that mlock keeps from the policy */
    FRAME_PAGEABLE, /* a user page in one of the policy's M frames */
    FRAME_USES,
};

/* A page table's entries are indexed in groups, so that the sampler can skip empty ones. */
#define TABLE_GROUPS 32

struct table_index {
    uint32_t groups;                /* a bit for each group that maps a pageable frame */
    uint8_t pageable[TABLE_GROUPS]; /* how many each group maps */
};

/* A frame that mm/physical/pool.c has cut into pieces of one size. */
struct pool_frame {
    struct link link; /* among those of its size that have a free piece */
    void *free;       /* each free piece points to the next */
    uint16_t size_class, used;
};

/* One place where a frame is mapped. */
struct mapping {
    struct space *space;
    vaddr_t address;
    struct mapping *next;
};

struct frame {
    union {
        struct policy_page page;  /* FRAME_PAGEABLE */
        struct table_index index; /* FRAME_TABLE */
        struct pool_frame pool;   /* FRAME_KERNEL */
        struct frame *next_free;  /* FRAME_FREE */
    };
    enum frame_use use;
    uint32_t sharers;      /* the number of its mappings */
    struct mapping first;  /* inside the frame, so that an unshared page allocates nothing */
    struct space *owner;   /* the space that is charged for it */
    slot_t slot;           /* a copy in swap, kept until the page is seen dirty; or NO_SLOT */
    struct object *object; /* whose page it holds, or NULL if that is a private one */
    uint32_t object_index;
    uint32_t window; /* see kernel/study/working_set.h */
};

/* Indexed by frame number. Public so that the conversions below can be inline. */
extern struct frame *frame_table;

/* Takes over all that is left of boot memory. */
void frame_init(void);

/*
 * Returns a frame whose contents are stale and whose descriptor is cleared, or NULL. Other uses
 * cannot take the frames promised to FRAME_PAGEABLE, so that use never fails within its promise.
 */
struct frame *frame_alloc(enum frame_use use);

/* Takes back a frame that is in use and that no space maps. */
void frame_free(struct frame *frame);

/* Sets aside `count` frames for pageable use; at most those in that use plus those free. */
void frame_promise(uint32_t count);

uint32_t frame_count(enum frame_use use);
uint32_t frame_table_length(void);

/* The most that have been FRAME_PAGEABLE at once. */
uint32_t frame_peak_pageable(void);

/* For tests: the `count`th allocation from now that may fail, does. 0 cancels. */
void frame_fail_after(uint32_t count);

/* Counts one such allocation, and says whether it is the one. */
bool frame_must_fail(void);

static inline struct frame *frame_at(paddr_t address)
{
    return &frame_table[address >> PAGE_SHIFT];
}

static inline paddr_t frame_address(const struct frame *frame)
{
    return (paddr_t)(frame - frame_table) << PAGE_SHIFT;
}

/* The frame's bytes, through the direct map. Writing there sets no user dirty bit. */
static inline void *frame_contents(const struct frame *frame)
{
    return physical_to_kernel(frame_address(frame));
}

static inline struct frame *frame_of_page(struct policy_page *page)
{
    return (struct frame *)page;
}
