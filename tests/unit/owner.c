/* See owner.h. Plain and slow on purpose: it shares no cleverness with what it tests. */
#include "tests/unit/owner.h"

#include <ctype.h>

#include "mm/policy/lib/spec.h"

static void ignore(struct policy_observer *observer, struct policy *policy, enum policy_event event,
                   const struct policy_page *page)
{
    (void)observer, (void)policy, (void)event, (void)page;
}

struct policy_observer idle_observer = {ignore};

struct policy *policy_on_heap(const char *spec, uint32_t capacity, uint32_t max_capacity)
{
    struct policy_spec parsed;
    char error[POLICY_ERROR_SIZE];

    if (!policy_spec_parse(spec, &parsed, error))
        fail_msg("%s", error);
    return policy_init(calloc(1, policy_size(&parsed, max_capacity)), &parsed, capacity,
                       max_capacity);
}

struct owner owner_create(const char *spec, uint32_t capacity, uint32_t max_capacity)
{
    return (struct owner){.policy = policy_on_heap(spec, capacity, max_capacity),
                          .frames = calloc(max_capacity, sizeof(struct frame))};
}

void owner_destroy(struct owner *owner)
{
    free(owner->policy);
    free(owner->frames);
}

struct page_key owner_key(const struct owner *owner, uint32_t number)
{
    return (struct page_key){owner->base.space, owner->base.number + number};
}

struct policy_page *owner_find(const struct owner *owner, uint32_t number)
{
    struct frame *end = owner->frames + owner->policy->max_capacity;

    for (struct frame *frame = owner->frames; frame < end; frame++)
        if (frame->used && frame->page.key.number == owner->base.number + number)
            return &frame->page;
    return NULL;
}

struct policy_page *owner_insert(struct owner *owner, uint32_t number)
{
    struct frame *frame = owner->frames;

    assert_true(owner->policy->resident < owner->policy->capacity);
    while (frame->used)
        frame++;
    frame->used = true;
    frame->page.key = owner_key(owner, number);
    frame->page.dirty = frame->page.pinned = frame->page.from_file = false;
    policy_insert(owner->policy, &frame->page);
    return &frame->page;
}

/* Scribbles on the frame, so that a policy which still looks at it goes wrong. */
static void release(struct policy_page *page)
{
    memset(page, 0xa5, sizeof *page);
    ((struct frame *)page)->used = false;
}

void owner_remove(struct owner *owner, struct policy_page *page)
{
    policy_remove(owner->policy, page);
    release(page);
}

uint32_t owner_evict(struct owner *owner)
{
    struct frame *victim = (struct frame *)policy_evict(owner->policy);
    uint32_t number = victim->page.key.number - owner->base.number;

    assert_in_range(victim - owner->frames, 0, owner->policy->max_capacity - 1);
    assert_true(victim->used);
    assert_false(victim->page.pinned);
    release(&victim->page);
    return number;
}

struct policy_page *owner_reference(struct owner *owner, uint32_t number)
{
    struct policy_page *page = owner_find(owner, number);

    owner->victim = NO_VICTIM;
    if (page) {
        policy_hit(owner->policy, page);
        return page;
    }
    owner->faults++;
    policy_fault(owner->policy, owner_key(owner, number));
    if (owner->policy->resident == owner->policy->capacity)
        owner->victim = owner_evict(owner);
    return owner_insert(owner, number);
}

struct policy_value owner_value(const struct owner *owner, const char *name)
{
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = policy_describe(owner->policy, values);

    for (unsigned i = 0; i < count; i++)
        if (strcmp(values[i].name, name) == 0)
            return values[i];
    fail_msg("%s describes no %s", owner->policy->type->name, name);
    return (struct policy_value){0};
}

struct owner owner_after(const char *spec, uint32_t frames, const char *references,
                         const char *expected)
{
    struct owner owner = owner_create(spec, frames, frames);
    char victims[80] = {0};

    for (const char *c = references; *c; c++) {
        if (*c == ' ')
            continue;
        owner_reference(&owner, tolower(*c))->dirty |= isupper(*c) != 0;
        if (owner.victim != NO_VICTIM)
            victims[strlen(victims)] = (char)owner.victim;
    }
    assert_string_equal(victims, expected);
    return owner;
}

void expect_victims(const char *spec, uint32_t frames, const char *references, const char *expected)
{
    struct owner owner = owner_after(spec, frames, references, expected);

    owner_destroy(&owner);
}

uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (*seed >> 33) % limit;
}
