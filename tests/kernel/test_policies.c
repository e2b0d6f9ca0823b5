/*
 * What a policy owes its owner, beyond what a trace can show: pinned pages, and pages that leave.
 */
#include "kernel/start/settings.h"
#include "mm/physical/kmem.h"
#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/sample.h"
#include "mm/policy/lib/spec.h"
#include "tests/kernel/self_test.h"

#define PAGES 24u

static struct policy_page pages[PAGES];
static bool is_resident[PAGES];

static void insert(struct policy *policy, uint32_t page, uint32_t number)
{
    pages[page] = (struct policy_page){.key = {1, number}};
    is_resident[page] = true;
    policy_insert(policy, &pages[page]);
}

/* An instance that is full, with pages[0] brought in first. */
static struct policy *start(const struct policy_spec *spec)
{
    struct policy *policy = policy_init(kmem_alloc(policy_size(spec, PAGES)), spec, PAGES, PAGES);

    for (uint32_t i = 0; i < PAGES; i++) {
        policy_fault(policy, (struct page_key){1, i});
        insert(policy, i, i);
    }
    return policy;
}

static struct policy *start_named(const char *name)
{
    return start(&(struct policy_spec){.type = policy_type_find(name)});
}

/* Returns the victim's index in `pages`. */
static uint32_t evict(struct policy *policy)
{
    uint32_t victim = policy_evict(policy) - pages;

    CHECK(victim < PAGES && is_resident[victim]);
    victim %= PAGES;
    CHECK(!pages[victim].pinned);
    is_resident[victim] = false;
    return victim;
}

static void check_first_victim(const char *name, uint32_t pinned, uint32_t expected)
{
    struct policy *policy = start_named(name);

    pages[pinned].pinned = true;
    CHECK_EQUAL(evict(policy), expected);
    kmem_free(policy);
}

BARE_TEST(the_queues_pass_over_a_pinned_page)
{
    check_first_victim("fifo", 0, 1);
    check_first_victim("lru", 0, 1);
    if (policy_type_find("mru")) /* the core has none */
        check_first_victim("mru", PAGES - 1, PAGES - 2);
}

BARE_TEST(clock_passes_over_a_pinned_page)
{
    check_first_victim("clock", 0, 1);
}

/* Page 1 is pinned while the hand passes it, and is not used afterwards. */
BARE_TEST(a_pinned_page_loses_its_bit_to_the_hand)
{
    struct policy *policy = start_named("clock");

    CHECK_EQUAL(evict(policy), 0);
    policy_hit(policy, &pages[1]);
    pages[1].pinned = true;
    CHECK_EQUAL(evict(policy), 2);
    CHECK(!pages[1].tag);
    kmem_free(policy);
}

/* With the defaults, the eleventh eviction of a scan is the first from position W + 1 = 7. */
BARE_TEST(lru_war_passes_over_a_pinned_page)
{
    check_first_victim("lru-war", 0, 1);

    struct policy *policy = start_named("lru-war");
    for (uint32_t i = 0; i < 10; i++)
        insert(policy, evict(policy), PAGES + i);
    pages[3].pinned = true; /* the queue starts 9 8 7 6 5 4 3 2 */
    CHECK_EQUAL(evict(policy), 2);

    /* With nothing to take behind the working area, the oldest page within it goes. */
    for (uint32_t i = 0; i < PAGES; i++)
        pages[i].pinned = i != 8 && i != 9;
    CHECK_EQUAL(evict(policy), 8);
    kmem_free(policy);
}

static uint32_t value_of(const struct policy *policy, const char *name)
{
    struct policy_value values[POLICY_MAX_VALUES];

    for (unsigned i = policy_describe(policy, values); i-- > 0;)
        if (string_equal(values[i].name, name))
            return values[i].number;
    return UINT32_MAX;
}

/* With fewer frames L shrinks, and so W can pass it with no hit. */
BARE_TEST(lru_tendency_ends_a_sequential_operation)
{
    struct policy *policy = start_named("lru-war");

    for (uint32_t i = 0; i < 12; i++)
        insert(policy, evict(policy), PAGES + i);
    CHECK_EQUAL(value_of(policy, "N"), 2);
    policy_resize(policy, 8);
    evict(policy);
    CHECK_EQUAL(value_of(policy, "N"), 0);
    kmem_free(policy);
}

/* Pages are noted in the order of their addresses, which says nothing of when they were used. */
BARE_TEST(a_sample_keeps_the_order_of_its_pages)
{
    static const uint32_t noted[] = {1, 2, 0};
    struct policy *policy = start_named("lru");

    for (unsigned i = 0; i < ARRAY_LENGTH(noted); i++)
        sample_add(policy, &pages[noted[i]]);
    sample_report(policy);
    for (uint32_t i = 0; i < PAGES; i++)
        CHECK_EQUAL(evict(policy), (i + 3) % PAGES);
    kmem_free(policy);
}

/* The next sample starts from nothing, and is ordered by the times that this one leaves. */
BARE_TEST(a_sample_leaves_nothing_behind_but_the_times)
{
    struct policy *policy = start_named("lru");

    sample_add(policy, &pages[1]);
    sample_add(policy, &pages[0]);
    sample_report(policy);
    CHECK(policy->sampled == NULL);
    CHECK(!pages[0].sampled && !pages[1].sampled);
    CHECK(pages[0].last_reported > pages[PAGES - 1].last_reported);
    CHECK(pages[1].last_reported > pages[0].last_reported);
    CHECK(policy->reports >= pages[1].last_reported);
    kmem_free(policy);
}

static uint32_t roll(uint32_t *state, uint32_t sides)
{
    *state = *state * 1664525 + 1013904223;
    return (*state >> 8) % sides;
}

static void make_room(struct policy *policy, uint32_t *state, uint32_t resident)
{
    while (policy->resident > resident) {
        uint32_t spared = roll(state, PAGES);

        while (!is_resident[spared])
            spared = (spared + 1) % PAGES;
        for (uint32_t i = 0; i < PAGES; i++)
            pages[i].pinned = i != spared && roll(state, 3) == 0;
        evict(policy);
    }
}

/* Hits, faults, removals and changes of capacity at random, with a third of the pages pinned. */
BARE_TEST(the_policy_names_only_pages_that_it_may)
{
    struct policy *policy = start(&(struct policy_spec){.type = settings->paging.policy.type});
    uint32_t state = 1;

    for (uint32_t i = 0; i < 5000; i++) {
        uint32_t page = roll(&state, PAGES), dice = roll(&state, 20);

        if (dice == 0) {
            policy_resize(policy, 1 + roll(&state, PAGES));
            make_room(policy, &state, policy->capacity);
        } else if (!is_resident[page]) {
            policy_fault(policy, (struct page_key){1, page});
            make_room(policy, &state, policy->capacity - 1);
            insert(policy, page, page);
        } else if (dice < 4) {
            policy_remove(policy, &pages[page]);
            is_resident[page] = false;
        } else {
            policy_hit(policy, &pages[page]);
        }
    }
    make_room(policy, &state, 0); /* a page that it has lost track of would show here */
    kmem_free(policy);
}
