/*
 * 2Q (Johnson and Shasha, 1994), in its full version. A new page passes through a FIFO queue, where
 * hits count for nothing. Only one that faults again soon after leaving joins the main LRU queue.
 */
#include "mm/policy/lib/queue_pair.h"
#include "mm/policy/lib/values.h"

enum {
    PARAMETER_IN,
    PARAMETER_OUT
};
enum {
    IN,  /* A1in */
    MAIN /* Am */
};       /* a page's tag */

/* Kout: the length of A1out, which holds the ghosts of pages evicted from A1in. */
static uint32_t out_limit(const struct policy_spec *spec, uint32_t capacity)
{
    return percent_of(capacity, policy_parameter(spec, PARAMETER_OUT, 50));
}

static void two_q_hit(struct policy *policy, struct policy_page *page)
{
    if (page->tag == MAIN)
        queue_move_to_front(&((struct queue_pair *)policy)->queues[MAIN], page);
}

static struct policy_page *two_q_evict(struct policy *policy)
{
    struct queue_pair *q = (struct queue_pair *)policy;
    uint32_t in_limit = /* Kin */
        percent_of(policy->capacity, policy_parameter(&policy->spec, PARAMETER_IN, 25));
    unsigned from = q->queues[IN].length > in_limit ? IN : MAIN;
    struct policy_page *victim = queue_oldest_of_either(&q->queues[from], &q->queues[!from]);

    if (victim->tag == IN)
        ghost_list_add(&q->ghosts, out_limit(&policy->spec, policy->capacity), victim->key, 0);
    queue_pair_remove(policy, victim);
    return victim;
}

static void two_q_insert(struct policy *policy, struct policy_page *page)
{
    struct queue_pair *q = (struct queue_pair *)policy;
    uint32_t limit = out_limit(&policy->spec, policy->capacity);

    page->tag = ghost_list_take(&q->ghosts, limit, page->key, NULL) ? MAIN : IN;
    queue_push_front(&q->queues[page->tag], page);
}

static size_t two_q_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    return history_size(out_limit(spec, max_capacity) + 1);
}

static void two_q_init(struct policy *policy, void *extra)
{
    history_init(&((struct queue_pair *)policy)->ghosts.history, extra,
                 out_limit(&policy->spec, policy->max_capacity) + 1);
}

static unsigned two_q_describe(const struct policy *policy, struct policy_value *values)
{
    const struct queue_pair *q = (const struct queue_pair *)policy;

    values[0] = policy_number("A1in", q->queues[IN].length);
    values[1] = policy_number("A1out", q->ghosts.queue.length);
    values[2] = policy_number("Am", q->queues[MAIN].length);
    return 3;
}

static const struct policy_type two_q = {
    .name = "2q",
    .description = "admits to an LRU queue only pages that return soon after a FIFO trial",
    .parameters =
        {
            [PARAMETER_IN] = {"in", "the FIFO queue, in percent of the frames; default 25", 0, 100},
            [PARAMETER_OUT] = {"out", "pages remembered, in percent of the frames; default 50", 0,
                               400},
        },
    .size = sizeof(struct queue_pair),
    .extra_size = two_q_extra_size,
    .init = two_q_init,
    .hit = two_q_hit,
    .evict = two_q_evict,
    .insert = two_q_insert,
    .remove = queue_pair_remove,
    .describe = two_q_describe,
};
POLICY_REGISTER(two_q);
