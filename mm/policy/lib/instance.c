/* The bookkeeping that all policies share, wrapped around their operations. */
#include "mm/policy/lib/instance.h"

static size_t structure_size(const struct policy_type *type)
{
    return (type->size + 7) & ~(size_t)7;
}

size_t policy_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    const struct policy_type *type = spec->type;

    return structure_size(type) + (type->extra_size ? type->extra_size(spec, max_capacity) : 0);
}

struct policy *policy_init(void *memory, const struct policy_spec *spec, uint32_t capacity,
                           uint32_t max_capacity)
{
    struct policy *policy = memory;

    policy->type = spec->type;
    policy->spec = *spec;
    policy->capacity = capacity;
    policy->max_capacity = max_capacity;
    if (policy->type->init)
        policy->type->init(policy, (char *)memory + structure_size(policy->type));
    return policy;
}

/* A new page is in no sample yet; see sample.h. */
static void sample_page_arrived(struct policy *policy, struct policy_page *page)
{
    page->sampled = false;
    page->last_reported = ++policy->reports;
    policy->newest = page;
}

/* A page that has gone must not be reported as a hit. */
static void sample_page_left(struct policy *policy, struct policy_page *page)
{
    if (policy->newest == page)
        policy->newest = NULL;
    if (!page->sampled)
        return;

    /* Its neighbour often goes next, so the search reverses what it passes, to put that first. */
    struct policy_page *passed = policy->sampled;
    policy->sampled = page->next_sampled;
    for (struct policy_page *next; passed != page; passed = next) {
        next = passed->next_sampled;
        passed->next_sampled = policy->sampled;
        policy->sampled = passed;
    }
    page->sampled = false;
}

void policy_fault(struct policy *policy, struct page_key key)
{
    policy->faulting = key;
    if (policy->type->fault)
        policy->type->fault(policy, key);
    policy_notify(policy, POLICY_FAULT, NULL);
}

static struct policy_page *give_up(struct policy *policy, struct policy_page *victim)
{
    policy->resident--;
    sample_page_left(policy, victim);
    policy_notify(policy, POLICY_EVICT, victim);
    return victim;
}

struct policy_page *policy_evict(struct policy *policy)
{
    return give_up(policy, policy->type->evict(policy));
}

struct policy_page *policy_spare(struct policy *policy)
{
    return give_up(policy,
                   (policy->type->spare ? policy->type->spare : policy->type->evict)(policy));
}

void policy_insert(struct policy *policy, struct policy_page *page)
{
    page->newer = page->older = NULL;
    page->own.word[0] = page->own.word[1] = 0;
    page->tag = 0;
    policy->type->insert(policy, page);
    policy->resident++;
    sample_page_arrived(policy, page);
    policy_notify(policy, POLICY_INSERT, page);
}

void policy_remove(struct policy *policy, struct policy_page *page)
{
    policy->type->remove(policy, page);
    policy->resident--;
    sample_page_left(policy, page);
    policy_notify(policy, POLICY_REMOVE, page);
}

void policy_resize(struct policy *policy, uint32_t capacity)
{
    policy->capacity = capacity;
    if (policy->type->resize)
        policy->type->resize(policy);
    policy_notify(policy, POLICY_RESIZE, NULL);
}

unsigned policy_describe(const struct policy *policy, struct policy_value values[POLICY_MAX_VALUES])
{
    return policy->type->describe ? policy->type->describe(policy, values) : 0;
}
