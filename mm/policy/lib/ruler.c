/* Follows the queue as an observer, and keeps a stamp of lib/recency.h in each page. */
#include "mm/policy/lib/ruler.h"

#include "mm/policy/lib/queue.h"
#include "mm/policy/lib/recency.h"

struct ruler {
    struct policy_observer observer;
    struct policy_observer *next;
    struct recency recency;
    uint32_t frames;
    uint32_t memory[]; /* the recency's */
};

/* The policy has lent this word. */
static uint32_t *stamp_of(const struct policy_page *page)
{
    return (uint32_t *)&page->own.word[0];
}

static void stamp_all_pages(struct ruler *ruler, struct policy *policy)
{
    __builtin_memset(ruler->memory, 0, recency_size(ruler->frames));
    recency_init(&ruler->recency, ruler->memory, ruler->frames);
    for (struct policy_page *page = queue_of(policy)->back; page; page = page->newer)
        *stamp_of(page) = recency_push(&ruler->recency);
}

static void notify(struct policy_observer *observer, struct policy *policy, enum policy_event event,
                   const struct policy_page *page)
{
    struct ruler *ruler = (struct ruler *)observer;
    bool has_come_to_front =
        event == POLICY_INSERT || (event == POLICY_HIT && *stamp_of(page) != ruler->recency.latest);

    /* A new page has no stamp yet, and removing none does nothing. */
    if (has_come_to_front || event == POLICY_EVICT || event == POLICY_REMOVE)
        recency_remove(&ruler->recency, *stamp_of(page));
    if (has_come_to_front)
        *stamp_of(page) = recency_push(&ruler->recency);
    if (recency_has_run_out(&ruler->recency))
        stamp_all_pages(ruler, policy);
    ruler->next->notify(ruler->next, policy, event, page);
}

static uint32_t measure(const struct policy *policy, const struct policy_page *page)
{
    return recency_position(&((const struct ruler *)policy->observer)->recency, *stamp_of(page));
}

size_t ruler_size(uint32_t frames)
{
    return sizeof(struct ruler) + recency_size(frames);
}

void ruler_attach(struct policy *policy, void *memory, uint32_t frames)
{
    struct ruler *ruler = memory;

    *ruler = (struct ruler){.observer = {notify}, .next = policy->observer, .frames = frames};
    stamp_all_pages(ruler, policy);
    policy->observer = &ruler->observer;
    policy->measure = measure;
}

void *ruler_detach(struct policy *policy)
{
    if (!policy->measure)
        return NULL;

    struct ruler *ruler = (struct ruler *)policy->observer;
    policy->observer = ruler->next;
    policy->measure = NULL;
    return ruler;
}
