/*
 * The working set keeps the pages of the last `window` references. Page-fault frequency changes
 * only at a fault: if that comes soon after the last fault it takes one more frame, and otherwise
 * it gives up the pages that were not used between the two.
 *
 * So both drop the pages that were last used before some time, and those are at the back of an LRU
 * queue. If the pages that they want do not fit in the frames, they act as LRU.
 */
#include "tools/sim/engine/variable_size.h"

#include "mm/policy/lib/choices.h"
#include "mm/policy/lib/queue.h"

enum {
    PARAMETER_TIME, /* the window, or the threshold */
    PARAMETER_SHRINK
};

enum {
    SHRINK_ABOVE,
    SHRINK_AT
};

static const struct policy_choice shrink_choices[] = {
    [SHRINK_ABOVE] = {"above", "pages go if the time between two faults is above the threshold"},
    [SHRINK_AT] = {"at", "pages go if the time between two faults is the threshold or more"},
    {0},
};

/* A page's word 0 is the time of its last use. The first reference is at time 1. */
struct variable_size {
    struct queue_policy base;
    uint32_t now, last_fault;
    uint32_t keep_from;
};

static uint32_t time_parameter(const struct policy *policy)
{
    return policy_parameter(&policy->spec, PARAMETER_TIME, policy->capacity);
}

static void pass_time(struct policy *policy)
{
    struct variable_size *state = (struct variable_size *)policy;

    state->now++;
    if (policy->type == &ws_type && state->now > time_parameter(policy))
        state->keep_from = state->now - time_parameter(policy) + 1;
}

static void variable_size_hit(struct policy *policy, struct policy_page *page)
{
    pass_time(policy);
    page->own.word[0] = ((struct variable_size *)policy)->now;
    queue_move_to_front(queue_of(policy), page);
}

static void ws_fault(struct policy *policy, struct page_key key)
{
    (void)key;
    pass_time(policy);
}

static void pff_fault(struct policy *policy, struct page_key key)
{
    struct variable_size *state = (struct variable_size *)policy;

    (void)key;
    pass_time(policy);

    uint32_t interval = state->now - state->last_fault, threshold = time_parameter(policy);
    if (interval > threshold ||
        (interval == threshold && policy_chosen(policy, PARAMETER_SHRINK) == SHRINK_AT))
        state->keep_from = state->last_fault;
    state->last_fault = state->now;
}

bool variable_size_has_surplus(const struct policy *policy)
{
    const struct variable_size *state = (const struct variable_size *)policy;

    return policy->resident && state->base.queue.back->own.word[0] < state->keep_from;
}

static struct policy_page *variable_size_evict(struct policy *policy)
{
    return queue_remove(queue_of(policy), queue_of(policy)->back);
}

static void variable_size_insert(struct policy *policy, struct policy_page *page)
{
    page->own.word[0] = ((struct variable_size *)policy)->now;
    queue_push_front(queue_of(policy), page);
}

const struct policy_type ws_type = {
    .name = "ws",
    .description = "the working set: keeps the pages of the latest references (simulator only)",
    .parameters =
        {[PARAMETER_TIME] = {"window",
                             "in references, with the present one; default the number of frames", 1,
                             UINT32_MAX}},
    .size = sizeof(struct variable_size),
    .hit = variable_size_hit,
    .fault = ws_fault,
    .evict = variable_size_evict,
    .insert = variable_size_insert,
};

const struct policy_type pff_type = {
    .name = "pff",
    .description = "page-fault frequency: grows while faults are close together, and shrinks when "
                   "they are not (simulator only)",
    .parameters = {[PARAMETER_TIME] = {"threshold",
                                       "in references between faults; default the number of frames",
                                       1, UINT32_MAX},
                   [PARAMETER_SHRINK] = {"shrink", "above (default) or at the threshold", 0, 1}},
    .choices = {[PARAMETER_SHRINK] = shrink_choices},
    .size = sizeof(struct variable_size),
    .hit = variable_size_hit,
    .fault = pff_fault,
    .evict = variable_size_evict,
    .insert = variable_size_insert,
};
