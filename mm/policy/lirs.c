/*
 * LIRS, Low Inter-reference Recency Set (Jiang and Zhang, 2002). Most frames go to the LIR pages,
 * whose last two references were close together. The others, HIR pages, pass through a short
 * queue. An HIR page takes the place of the oldest LIR page if it is used twice while that is idle.
 *
 * The paper's stack S holds every page used since the oldest LIR page was. Here pages and ghosts
 * carry the time of their last use, which answers "is it in S?" with no stack and no pruning.
 */
#include "mm/policy/lib/queue_pair.h"
#include "mm/policy/lib/values.h"

#define MIN_HIR_FRAMES    2
#define AFFORDABLE_GHOSTS 8192

enum {
    PARAMETER_HIR,
    PARAMETER_HISTORY
};
enum {
    HIR, /* their queue is Q */
    LIR  /* theirs is in LRU order */
};       /* a page's tag */
enum {
    LAST_USED
}; /* a page's word, and a ghost's value */

struct lirs {
    struct queue_pair base; /* its ghosts are the HIR pages in S that are not resident */
    uint32_t lir_limit;     /* Llirs */
    uint32_t now;           /* wraps round, so compare ages and not times */
};

/* The paper's stack has no bound. Ten ghosts a frame seldom differ from it, but cost much. */
static uint32_t ghost_limit(const struct policy_spec *spec, uint32_t capacity)
{
    if (spec->given[PARAMETER_HISTORY])
        return capacity * spec->value[PARAMETER_HISTORY];
    return max_u32(2 * capacity, min_u32(10 * capacity, AFFORDABLE_GHOSTS));
}

static bool is_in_stack(const struct lirs *lirs, uint32_t last_used)
{
    const struct policy_page *bottom = lirs->base.queues[LIR].back;

    return bottom && lirs->now - last_used < lirs->now - bottom->own.word[LAST_USED];
}

static void demote_excess(struct lirs *lirs)
{
    struct page_queue *lir = &lirs->base.queues[LIR];

    while (lir->back && lir->length > lirs->lir_limit) {
        struct policy_page *bottom = queue_remove(lir, lir->back);

        bottom->tag = HIR;
        queue_push_front(&lirs->base.queues[HIR], bottom);
    }
}

/* Records a reference to a page that is in neither queue. */
static void use(struct lirs *lirs, struct policy_page *page, bool in_stack)
{
    page->tag = in_stack || lirs->base.queues[LIR].length < lirs->lir_limit ? LIR : HIR;
    page->own.word[LAST_USED] = ++lirs->now;
    queue_push_front(&lirs->base.queues[page->tag], page);
    demote_excess(lirs);
}

static void lirs_hit(struct policy *policy, struct policy_page *page)
{
    struct lirs *lirs = (struct lirs *)policy;

    /* A run of references to one page is one use; otherwise it would make any page LIR. */
    if (page->own.word[LAST_USED] == lirs->now)
        return;
    queue_pair_remove(policy, page);
    use(lirs, page, is_in_stack(lirs, page->own.word[LAST_USED]));
}

static struct policy_page *lirs_evict(struct policy *policy)
{
    struct lirs *lirs = (struct lirs *)policy;
    struct policy_page *victim =
        queue_oldest_of_either(&lirs->base.queues[HIR], &lirs->base.queues[LIR]);

    queue_pair_remove(policy, victim);
    if (is_in_stack(lirs, victim->own.word[LAST_USED]))
        ghost_list_add(&lirs->base.ghosts, ghost_limit(&policy->spec, policy->capacity),
                       victim->key, victim->own.word[LAST_USED]);
    return victim;
}

static void lirs_insert(struct policy *policy, struct policy_page *page)
{
    struct lirs *lirs = (struct lirs *)policy;
    uint32_t limit = ghost_limit(&policy->spec, policy->capacity);
    uint32_t last_used;
    bool remembered = ghost_list_take(&lirs->base.ghosts, limit, page->key, &last_used);

    use(lirs, page, remembered && is_in_stack(lirs, last_used));
}

static void lirs_resize(struct policy *policy)
{
    struct lirs *lirs = (struct lirs *)policy;
    uint32_t frames = policy->capacity;
    uint32_t hir_frames = percent_of(frames, policy_parameter(&policy->spec, PARAMETER_HIR, 1));

    lirs->lir_limit = frames - min_u32(frames, max_u32(hir_frames, MIN_HIR_FRAMES));
    demote_excess(lirs);
}

static size_t lirs_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    return history_size(ghost_limit(spec, max_capacity) + 1);
}

static void lirs_init(struct policy *policy, void *extra)
{
    history_init(&((struct queue_pair *)policy)->ghosts.history, extra,
                 ghost_limit(&policy->spec, policy->max_capacity) + 1);
    lirs_resize(policy);
}

static unsigned lirs_describe(const struct policy *policy, struct policy_value *values)
{
    const struct lirs *lirs = (const struct lirs *)policy;

    values[0] = policy_number("LIR", lirs->base.queues[LIR].length);
    values[1] = policy_number("HIR", lirs->base.queues[HIR].length);
    values[2] = policy_number("ghosts", lirs->base.ghosts.queue.length);
    return 3;
}

static const struct policy_type lirs = {
    .name = "lirs",
    .description = "keeps the pages whose last two references were closest together",
    .parameters =
        {
            [PARAMETER_HIR] = {"hir", "frames for HIR pages, in percent but at least 2; default 1",
                               0, 100},
            [PARAMETER_HISTORY] =
                {"history", "pages remembered a frame; default 10, falling to 2 in large memories",
                 0, 100},
        },
    .size = sizeof(struct lirs),
    .extra_size = lirs_extra_size,
    .init = lirs_init,
    .hit = lirs_hit,
    .evict = lirs_evict,
    .insert = lirs_insert,
    .remove = queue_pair_remove,
    .resize = lirs_resize,
    .describe = lirs_describe,
};
POLICY_REGISTER(lirs);
