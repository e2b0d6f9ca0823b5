/*
 * Linux's classic policy, as version 6.1 applies it to anonymous pages (mm/vmscan.c and
 * mm/workingset.c). Victims come from an inactive list. A page that is found in use at the end of
 * that list twice moves to an active list, which may hold up to half of the pages.
 */
#include "mm/policy/lib/queue_pair.h"
#include "mm/policy/lib/values.h"

enum {
    INACTIVE,
    ACTIVE
}; /* a page's tag */
enum {
    ACCESSED, /* the bit in the page table */
    MARKED    /* PG_referenced: it was in use when it last reached the end of the inactive list */
};            /* a page's words */

struct two_list {
    struct queue_pair base; /* a ghost, or shadow, holds the `age` at which its page was evicted */
    uint32_t age;           /* nonresident_age: evictions and activations so far */
    bool refault_activated; /* since the last eviction */
};

static void two_list_hit(struct policy *policy, struct policy_page *page)
{
    (void)policy;
    page->own.word[ACCESSED] = true;
}

static void add(struct two_list *lru, struct policy_page *page, unsigned list)
{
    page->tag = list;
    queue_push_front(&lru->base.queues[list], page);
    if (list == ACTIVE)
        lru->age++;
}

/* shrink_active_list(): use does not keep a page active. It must prove itself again. */
static void deactivate_oldest(struct two_list *lru)
{
    struct page_queue *active = &lru->base.queues[ACTIVE];
    struct policy_page *page = queue_remove(active, active->back);

    page->own.word[ACCESSED] = false;
    add(lru, page, INACTIVE);
}

/* shrink_inactive_list() and folio_check_references() */
static struct policy_page *find_victim(struct two_list *lru)
{
    struct page_queue *inactive = &lru->base.queues[INACTIVE];

    for (;;) {
        struct policy_page *page = queue_oldest_unpinned(inactive);

        if (!page || inactive->length < lru->base.queues[ACTIVE].length) {
            deactivate_oldest(lru);
            continue;
        }
        queue_remove(inactive, page);
        if (!page->own.word[ACCESSED])
            return page;
        add(lru, page, page->own.word[MARKED] ? ACTIVE : INACTIVE);
        page->own.word[ACCESSED] = false;
        page->own.word[MARKED] = true;
    }
}

static struct policy_page *two_list_evict(struct policy *policy)
{
    struct two_list *lru = (struct two_list *)policy;

    /* Such a refault suggests a new working set, so the active pages may be stale. */
    if (lru->refault_activated && lru->base.queues[ACTIVE].length > 0)
        deactivate_oldest(lru);
    lru->refault_activated = false;

    struct policy_page *victim = find_victim(lru);
    ghost_list_add(&lru->base.ghosts, policy->capacity, victim->key, lru->age++);
    return victim;
}

/* workingset_refault(): would the page have stayed, if it had had the active list's frames too? */
static void two_list_insert(struct policy *policy, struct policy_page *page)
{
    struct two_list *lru = (struct two_list *)policy;
    uint32_t evicted_at;
    bool activate = ghost_list_take(&lru->base.ghosts, policy->capacity, page->key, &evicted_at) &&
                    lru->age - evicted_at <= lru->base.queues[ACTIVE].length;

    page->own.word[ACCESSED] = true;
    add(lru, page, activate ? ACTIVE : INACTIVE);
    lru->refault_activated |= activate;
}

/* An older shadow than these is further away than any active list is long. */
static size_t two_list_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    (void)spec;
    return history_size(max_capacity + 1);
}

static void two_list_init(struct policy *policy, void *extra)
{
    history_init(&((struct queue_pair *)policy)->ghosts.history, extra, policy->max_capacity + 1);
}

static unsigned two_list_describe(const struct policy *policy, struct policy_value *values)
{
    const struct two_list *lru = (const struct two_list *)policy;

    values[0] = policy_number("active", lru->base.queues[ACTIVE].length);
    values[1] = policy_number("inactive", lru->base.queues[INACTIVE].length);
    return 2;
}

static const struct policy_type two_list = {
    .name = "two-list",
    .description = "Linux's active and inactive lists, with refault distances",
    .size = sizeof(struct two_list),
    .extra_size = two_list_extra_size,
    .init = two_list_init,
    .hit = two_list_hit,
    .evict = two_list_evict,
    .insert = two_list_insert,
    .remove = queue_pair_remove,
    .describe = two_list_describe,
};
POLICY_REGISTER(two_list);
