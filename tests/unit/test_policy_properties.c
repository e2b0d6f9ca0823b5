/* What must hold for every registered policy, so a new one is tested with no edit here. */
#include "mm/policy/lib/sample.h"
#include "tests/unit/owner.h"

#define MAX_FRAMES 48
#define MAX_PAGES  120
#define LENGTH     1500

/* Bursts of loops, in both directions, and of random references to few pages or to many. */
static void make_trace(uint64_t seed, uint32_t pages, uint32_t trace[LENGTH])
{
    for (unsigned i = 0; i < LENGTH;) {
        uint32_t kind = random_below(&seed, 3);
        uint32_t span = 1 + random_below(&seed, pages);
        uint32_t first = random_below(&seed, pages - span + 1);

        for (unsigned step = 0, steps = random_below(&seed, 300); step < steps && i < LENGTH;
             step++) {
            uint32_t offset = kind == 0 ? random_below(&seed, span) : step % span;

            trace[i++] = first + (kind == 1 ? span - 1 - offset : offset);
        }
    }
}

static unsigned optimal_faults(const uint32_t trace[LENGTH], uint32_t frames)
{
    unsigned next_use[MAX_PAGES] = {0}; /* 0 for a page that is not resident */
    unsigned faults = 0;

    for (unsigned i = 0; i < LENGTH; i++) {
        if (!next_use[trace[i]] && ++faults > frames) {
            unsigned victim = 0;

            for (unsigned page = 1; page < MAX_PAGES; page++)
                victim = next_use[page] > next_use[victim] ? page : victim;
            next_use[victim] = 0;
        }

        unsigned next = i + 1;
        while (next < LENGTH && trace[next] != trace[i])
            next++;
        next_use[trace[i]] = next;
    }
    return faults;
}

static unsigned count_faults(const char *name, const uint32_t trace[LENGTH], uint32_t frames)
{
    struct owner owner = owner_create(name, frames, frames);

    for (unsigned i = 0; i < LENGTH; i++)
        owner_reference(&owner, trace[i])->dirty |= i % 3 == 0;
    owner_destroy(&owner);
    return owner.faults;
}

static void check_bounds(const char *name)
{
    uint32_t trace[LENGTH];

    for (uint32_t frames = 1; frames <= MAX_FRAMES; frames += 1 + frames / 2) {
        make_trace(frames, 2 * frames + 3, trace);
        assert_in_range(count_faults(name, trace, frames), optimal_faults(trace, frames), LENGTH);

        /* Everything fits, so the optimum is the first touches alone. */
        make_trace(frames, frames, trace);
        assert_int_equal(count_faults(name, trace, frames), optimal_faults(trace, frames));
    }
}

/* A run in which the owner does all that policy.h allows. */
struct ordeal {
    struct owner owner;
    uint64_t seed;
    uint64_t victims; /* a hash of them all, in order */
};

static struct policy_page *any_page(struct ordeal *run)
{
    struct frame *frame = run->owner.frames;

    for (uint32_t skip = random_below(&run->seed, run->owner.policy->resident);
         !frame->used || skip-- > 0;)
        frame++;
    return &frame->page;
}

static void evict_down_to(struct ordeal *run, uint32_t resident)
{
    while (run->owner.policy->resident > resident) {
        any_page(run)->pinned = false;
        run->victims = run->victims * 1000003 + owner_evict(&run->owner);
    }
}

static void bring_in(struct ordeal *run, uint32_t number, bool fault, bool insert)
{
    if (fault) {
        sample_report(run->owner.policy);
        policy_fault(run->owner.policy, owner_key(&run->owner, number));
    }
    evict_down_to(run, run->owner.policy->capacity - 1);
    if (insert)
        owner_insert(&run->owner, number);
}

static void pin_everything(struct ordeal *run)
{
    for (uint32_t i = 0; i < MAX_FRAMES; i++)
        run->owner.frames[i].page.pinned = true;
}

static void disturb(struct ordeal *run, uint32_t number)
{
    struct policy *policy = run->owner.policy;
    uint32_t dice = random_below(&run->seed, 20);

    if (dice < 2) {
        policy_resize(policy, 1 + random_below(&run->seed, dice ? MAX_FRAMES : 3));
        evict_down_to(run, policy->capacity);
    } else if (dice < 5) {
        policy_resize(policy, MAX_FRAMES - random_below(&run->seed, 4));
        evict_down_to(run, policy->capacity);
    } else if (dice < 8 || policy->resident == 0) {
        /* Perhaps a second page with one key; perhaps with no fault, or with no insertion. */
        bring_in(run, number, dice != 5, dice != 6);
    } else if (dice < 12) {
        owner_remove(&run->owner, any_page(run));
    } else if (dice < 14) {
        evict_down_to(run, policy->resident - 1);
    } else if (dice < 19) {
        any_page(run)->pinned = true;
    } else {
        pin_everything(run);
    }
}

static uint64_t run_ordeal(struct owner owner, uint64_t seed)
{
    struct ordeal run = {.owner = owner, .seed = seed};
    struct policy_value values[POLICY_MAX_VALUES];
    uint32_t trace[LENGTH];

    make_trace(seed, MAX_PAGES, trace);
    for (unsigned i = 0; i < LENGTH; i++) {
        struct policy_page *page = owner_find(&run.owner, trace[i]);

        if (!page)
            bring_in(&run, trace[i], true, true);
        else if (seed % 2)
            sample_add(owner.policy, page);
        else
            policy_hit(owner.policy, page);
        owner_find(&run.owner, trace[i])->dirty |= i % 3 == 0;
        if (random_below(&run.seed, 2 << seed % 7) == 0)
            disturb(&run, trace[i]);
    }
    assert_in_range(policy_describe(owner.policy, values), 0, POLICY_MAX_VALUES);
    evict_down_to(&run, 0); /* a page that the policy has lost track of would show here */
    owner_destroy(&owner);
    return run.victims;
}

/* Nor may an observer, the keys' values or the memory reserved change a single victim. */
static void check_ordeal(const char *name)
{
    for (uint64_t seed = 0; seed < 28; seed++) {
        struct owner other = owner_create(name, MAX_FRAMES, MAX_FRAMES + 17);

        other.base = (struct page_key){.space = 77, .number = 0x8048f};
        other.policy->observer = &idle_observer;
        assert_int_equal(run_ordeal(owner_create(name, MAX_FRAMES, MAX_FRAMES), seed),
                         run_ordeal(other, seed));
    }
}

static void check_extreme_parameters(const struct policy_type *type)
{
    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS && type->parameters[i].name; i++) {
        const struct policy_parameter *parameter = &type->parameters[i];

        for (uint64_t seed = 0; seed < 4; seed++) {
            char spec[80];

            snprintf(spec, sizeof spec, "%s:%s=%u", type->name, parameter->name,
                     seed < 2 ? parameter->min : parameter->max);
            run_ordeal(owner_create(spec, MAX_FRAMES, MAX_FRAMES), seed);
        }
    }
}

static void check_single_frame(const char *name)
{
    struct owner owner = owner_create(name, 1, 1);

    for (uint32_t i = 0; i < 200; i++)
        owner_reference(&owner, i / 2 % 3);
    assert_int_equal(owner.faults, 100);
    owner_destroy(&owner);
}

static void check_memory(const struct policy_type *type)
{
    assert_in_range(policy_size(&(struct policy_spec){.type = type}, 65536), 0, 72 * 65536);
}

TEST_EACH_POLICY(check_policy)
{
    const struct policy_type *type = *state;

    check_bounds(type->name);
    check_ordeal(type->name);
    check_extreme_parameters(type);
    check_single_frame(type->name);
    check_memory(type);
}
