/*
 * The two-handed clock. The front hand clears each page's R bit, and the back hand, a fixed number
 * of pages behind, evicts a page whose bit is still clear. The spread between the hands, and not
 * the size of memory, then decides how soon a page must be used again to stay.
 *
 * The circle is two queues: the pages from the back hand up to the front hand, and the rest.
 */
#include "mm/policy/lib/choices.h"
#include "mm/policy/lib/queue.h"

enum {
    PARAMETER_SPREAD,
    PARAMETER_R
};

enum {
    REFERENCED = 1,
    IS_BETWEEN = 2
}; /* the bits of a page's tag */

struct two_handed {
    struct policy policy;
    struct page_queue between; /* the back hand points at its back */
    struct page_queue ahead;   /* the front hand points at its back */
};

static void advance_front_hand(struct two_handed *clock)
{
    struct policy_page *page = queue_remove(&clock->ahead, clock->ahead.back);

    page->tag |= IS_BETWEEN;
    queue_push_front(&clock->between, page);
}

/* Puts the front hand at its distance, which is less than the whole circle. It clears no bit. */
static void spread_hands(struct two_handed *clock)
{
    const struct policy *policy = &clock->policy;
    uint32_t spread = policy_parameter(&policy->spec, PARAMETER_SPREAD, policy->capacity / 2);

    while (clock->between.length < spread && clock->ahead.back != clock->ahead.front)
        advance_front_hand(clock);
    while (clock->between.front && (clock->between.length > spread || !clock->ahead.back)) {
        struct policy_page *page = queue_remove(&clock->between, clock->between.front);

        page->tag &= ~IS_BETWEEN;
        queue_insert_before(&clock->ahead, page, NULL);
    }
}

static struct policy_page *two_handed_evict(struct policy *policy)
{
    struct two_handed *clock = (struct two_handed *)policy;

    spread_hands(clock);
    for (;;) {
        clock->ahead.back->tag &= ~REFERENCED;
        advance_front_hand(clock);

        struct policy_page *page = queue_remove(&clock->between, clock->between.back);
        if (!(page->tag & REFERENCED) && !page->pinned)
            return page;
        page->tag &= ~IS_BETWEEN;
        queue_push_front(&clock->ahead, page);
    }
}

static void two_handed_set_referenced(struct policy *policy, struct policy_page *page,
                                      bool is_referenced)
{
    (void)policy;
    page->tag = (page->tag & ~REFERENCED) | is_referenced;
}

static void two_handed_hit(struct policy *policy, struct policy_page *page)
{
    two_handed_set_referenced(policy, page, true);
}

static void two_handed_insert(struct policy *policy, struct policy_page *page)
{
    struct two_handed *clock = (struct two_handed *)policy;

    page->tag = policy_chosen(policy, PARAMETER_R) == LOADED_REFERENCED;
    queue_push_front(&clock->ahead, page);
    spread_hands(clock);
}

static void two_handed_remove(struct policy *policy, struct policy_page *page)
{
    struct two_handed *clock = (struct two_handed *)policy;

    queue_remove(page->tag & IS_BETWEEN ? &clock->between : &clock->ahead, page);
}

static void two_handed_mark(const struct policy *policy, const struct policy_page *page,
                            struct page_marks *marks)
{
    const struct two_handed *clock = (const struct two_handed *)policy;

    marks->has_reference_bit = true;
    marks->is_referenced = page->tag & REFERENCED;
    marks->is_under_hand =
        page == (clock->between.length ? clock->between.back : clock->ahead.back);
    marks->is_under_front_hand = page == clock->ahead.back;
}

static const struct policy_type two_handed = {
    .name = "two-handed",
    .description = "a clock whose front hand clears R bits, and whose back hand evicts",
    .parameters = {[PARAMETER_SPREAD] = {"spread",
                                         "pages between the hands; default half the frames", 0,
                                         UINT32_MAX},
                   [PARAMETER_R] = POLICY_PARAMETER_R},
    .choices = {[PARAMETER_R] = loaded_choices},
    .size = sizeof(struct two_handed),
    .hit = two_handed_hit,
    .evict = two_handed_evict,
    .insert = two_handed_insert,
    .remove = two_handed_remove,
    .set_referenced = two_handed_set_referenced,
    .mark = two_handed_mark,
};
POLICY_REGISTER(two_handed);
