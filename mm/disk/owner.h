/*
 * What reading ahead and cleaning ask of whoever owns the frames: the kernel or the simulator. All
 * decisions are made on this side of the interface, so the two owners get the same counts.
 */
#pragma once

#include "mm/policy/policy.h"

/* Where a page is. */
enum location {
    PAGE_NOWHERE,  /* it has no contents yet, or it lies outside the region */
    PAGE_ON_DISK,  /* in swap or in a file */
    PAGE_IN_FRAME, /* in a frame, and in use */
    PAGE_WAITING,  /* in a frame: it was read ahead, and has not been used yet */
};

enum transfer_event {
    PAGE_READ_AHEAD,
    PAGE_FIRST_USED, /* the policy is about to hear of it, as of a fault */
    PAGE_WASTED,     /* it was read ahead, and leaves unused */
    PAGE_ABANDONED,  /* it was still waiting when its process ended */
    PAGE_CLEANED,
};

/* The origin is the page that is being touched. An `offset` counts pages from there. */
struct frame_owner {
    uint32_t frames;
    struct policy *policy; /* NULL if each process has an instance of its own */

    enum location (*look)(struct frame_owner *owner, int32_t offset);
    /* Reads a page from the disk into a free frame, and tells no policy. NULL if it cannot. */
    struct policy_page *(*fetch)(struct frame_owner *owner, int32_t offset);
    uint32_t (*free_frames)(struct frame_owner *owner);

    /* The policy's victim, by policy_spare() or policy_evict(); NULL if all pages are pinned. */
    struct policy_page *(*choose)(struct frame_owner *owner, bool is_spare);
    /* Frees a page's frame. If swap is full it returns false, and the policy gets the page. */
    bool (*evict)(struct frame_owner *owner, struct policy_page *page);

    /* Whether a frame holds a page. */
    bool (*holds)(struct frame_owner *owner, const struct policy_page *page);
    /* The page just above (1) or below (-1) this one, or NULL if that is in no frame. */
    struct policy_page *(*beside)(struct frame_owner *owner, struct policy_page *page,
                                  int direction);
    /* Copies a dirty page to swap, and leaves it in its frame. Returns false if swap is full. */
    bool (*clean)(struct frame_owner *owner, struct policy_page *page);

    /* Optional: for logs and pictures. */
    void (*notify)(struct frame_owner *owner, enum transfer_event event,
                   const struct policy_page *page);
};

static inline void owner_notify(struct frame_owner *owner, enum transfer_event event,
                                const struct policy_page *page)
{
    if (owner->notify)
        owner->notify(owner, event, page);
}
