/*
 * S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, 2023): three FIFO queues. A small one soon drops the
 * many pages that are hardly reused; the others go on to the main one, a clock with counters. A
 * queue of ghosts lets a page that was dropped too soon go straight to the main queue.
 */
#include "mm/policy/lib/queue_pair.h"
#include "mm/policy/lib/values.h"

#define MAX_FREQUENCY 3

enum {
    PARAMETER_SMALL,
    PARAMETER_GHOST,
    PARAMETER_THRESHOLD
};
enum {
    SMALL,
    MAIN
}; /* a page's tag */
enum {
    FREQUENCY
}; /* a page's word */

static uint32_t small_target(const struct policy *policy)
{
    uint32_t percent = policy_parameter(&policy->spec, PARAMETER_SMALL, 10);

    return max_u32(1, percent_of(policy->capacity, percent));
}

static uint32_t ghost_limit(const struct policy_spec *spec, uint32_t capacity)
{
    return percent_of(capacity, policy_parameter(spec, PARAMETER_GHOST, 90));
}

static void s3_fifo_hit(struct policy *policy, struct policy_page *page)
{
    (void)policy;
    if (page->own.word[FREQUENCY] < MAX_FREQUENCY)
        page->own.word[FREQUENCY]++;
}

/* NULL if every page that could leave the small queue has earned its place in the main one. */
static struct policy_page *evict_from_small(struct queue_pair *s3)
{
    const struct policy_spec *spec = &s3->policy.spec;
    struct policy_page *page;

    while ((page = queue_oldest_unpinned(&s3->queues[SMALL]))) {
        queue_remove(&s3->queues[SMALL], page);
        if (page->own.word[FREQUENCY] < policy_parameter(spec, PARAMETER_THRESHOLD, 2)) {
            ghost_list_add(&s3->ghosts, ghost_limit(spec, s3->policy.capacity), page->key, 0);
            break;
        }
        page->tag = MAIN;
        page->own.word[FREQUENCY] = 0;
        queue_push_front(&s3->queues[MAIN], page);
    }
    return page;
}

static struct policy_page *evict_from_main(struct queue_pair *s3)
{
    struct policy_page *page;

    while ((page = queue_oldest_unpinned(&s3->queues[MAIN]))) {
        if (page->own.word[FREQUENCY] == 0)
            return queue_remove(&s3->queues[MAIN], page);
        page->own.word[FREQUENCY]--;
        queue_move_to_front(&s3->queues[MAIN], page);
    }
    return NULL;
}

static struct policy_page *s3_fifo_evict(struct policy *policy)
{
    struct queue_pair *s3 = (struct queue_pair *)policy;
    struct policy_page *victim = NULL;

    if (s3->queues[MAIN].length > policy->capacity - small_target(policy))
        victim = evict_from_main(s3);
    if (!victim)
        victim = evict_from_small(s3);
    return victim ? victim : evict_from_main(s3);
}

static void s3_fifo_insert(struct policy *policy, struct policy_page *page)
{
    struct queue_pair *s3 = (struct queue_pair *)policy;
    uint32_t limit = ghost_limit(&policy->spec, policy->capacity);

    page->tag = ghost_list_take(&s3->ghosts, limit, page->key, NULL) ? MAIN : SMALL;
    queue_push_front(&s3->queues[page->tag], page);
}

static size_t s3_fifo_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    return history_size(ghost_limit(spec, max_capacity) + 1);
}

static void s3_fifo_init(struct policy *policy, void *extra)
{
    history_init(&((struct queue_pair *)policy)->ghosts.history, extra,
                 ghost_limit(&policy->spec, policy->max_capacity) + 1);
}

static unsigned s3_fifo_describe(const struct policy *policy, struct policy_value *values)
{
    const struct queue_pair *s3 = (const struct queue_pair *)policy;

    values[0] = policy_number("small", s3->queues[SMALL].length);
    values[1] = policy_number("main", s3->queues[MAIN].length);
    values[2] = policy_number("ghosts", s3->ghosts.queue.length);
    return 3;
}

static const struct policy_type s3_fifo = {
    .name = "s3-fifo",
    .description = "a small FIFO queue drops pages used once before they reach the main one",
    .parameters =
        {
            [PARAMETER_SMALL] = {"small", "the small queue, in percent of the frames; default 10",
                                 1, 100},
            [PARAMETER_GHOST] = {"ghost", "pages remembered, in percent of the frames; default 90",
                                 0, 400},
            [PARAMETER_THRESHOLD] = {"threshold", "hits that earn the main queue; default 2", 1,
                                     MAX_FREQUENCY},
        },
    .size = sizeof(struct queue_pair),
    .extra_size = s3_fifo_extra_size,
    .init = s3_fifo_init,
    .hit = s3_fifo_hit,
    .evict = s3_fifo_evict,
    .insert = s3_fifo_insert,
    .remove = queue_pair_remove,
    .describe = s3_fifo_describe,
};
POLICY_REGISTER(s3_fifo);
