/* What 2Q, S3-FIFO, LIRS and Linux's two lists share: two queues of pages, and one of ghosts. */
#pragma once

#include "mm/policy/lib/history.h"
#include "mm/policy/lib/queue.h"

/* A policy's structure is one, or starts with one. */
struct queue_pair {
    struct policy policy;
    struct page_queue queues[2]; /* a page's tag says which it is in */
    struct ghost_list ghosts;
};

/* Serves as the policy's operation. */
static inline void queue_pair_remove(struct policy *policy, struct policy_page *page)
{
    queue_remove(&((struct queue_pair *)policy)->queues[page->tag], page);
}
