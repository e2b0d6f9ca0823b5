/* LRU-WAR against a naive model that keeps its queue in an array and searches it at every hit. */
#include "mm/policy/lib/ruler.h"
#include "tests/unit/owner.h"

#define MAX_FRAMES 160
#define DEFAULT_L  (-1)

struct model {
    int M, C, given_L, W, inertia, N, TC, mistakes, operations, length;
    struct entry {
        uint32_t number;
        bool pinned;
    } queue[MAX_FRAMES + 2]; /* from position 1 */
};

static int model_L(const struct model *m)
{
    if (m->given_L == DEFAULT_L)
        return m->M / 2 < 50 ? m->M / 2 : 50;
    return m->given_L < m->M ? m->given_L : m->M - 1;
}

static struct entry model_remove(struct model *m, int P)
{
    struct entry entry = m->queue[P];

    memmove(&m->queue[P], &m->queue[P + 1], (m->length-- - P) * sizeof entry);
    return entry;
}

static void model_insert(struct model *m, struct entry entry)
{
    memmove(&m->queue[2], &m->queue[1], m->length++ * sizeof entry);
    m->queue[1] = entry;
}

static void model_hit(struct model *m, int P)
{
    if (P > m->W) {
        if (m->N > 0) {
            if (m->W + 1 < P && P <= m->W + m->TC + 1 && (m->N <= m->M - P || m->N < 50)) {
                m->TC += m->N;
                m->mistakes++;
            }
            m->inertia = m->N = 0;
        }
        m->W = P;
    }
    model_insert(m, model_remove(m, P));
}

static uint32_t model_evict(struct model *m)
{
    int P = m->length;

    if (m->W > model_L(m)) {
        m->W = m->inertia = m->N = 0;
    } else {
        m->inertia++;
        if (m->W <= m->C)
            m->W = m->C + 1;
        if (m->inertia >= m->W + m->TC) {
            m->N += m->N < m->M || m->N < 50;
            m->TC -= m->TC > m->C;
            m->operations++;
            P = m->W + 1 < P ? m->W + 1 : P;
        }
    }
    while (P < m->length && m->queue[P].pinned)
        P++;
    while (m->queue[P].pinned)
        P--;
    return model_remove(m, P).number;
}

/* The model and the policy, driven alike. */
struct pair {
    struct model model;
    struct owner owner;
    uint32_t next_page;
    uint64_t seed;
};

static void set_pinned(struct pair *pair, int P, bool pinned)
{
    pair->model.queue[P].pinned = pinned;
    owner_find(&pair->owner, pair->model.queue[P].number)->pinned = pinned;
}

static void evict_down_to(struct pair *pair, int length)
{
    while (pair->model.length > length) {
        set_pinned(pair, 1 + random_below(&pair->seed, pair->model.length), false);
        assert_int_equal(owner_evict(&pair->owner), model_evict(&pair->model));
    }
}

/* Hits go no deeper than `reach`, but for a rare one; that is what lets every state come up. */
static void step(struct pair *pair, int reach)
{
    struct model *m = &pair->model;
    uint32_t dice = random_below(&pair->seed, 1000);
    int deepest = dice < 20 || reach > m->length ? m->length : reach;
    int P = m->length ? 1 + (int)random_below(&pair->seed, deepest) : 0;

    if (P && dice >= 10 && dice < 500) {
        policy_hit(pair->owner.policy, owner_find(&pair->owner, m->queue[P].number));
        model_hit(m, P);
    } else if (P && (dice < 5 || dice >= 990)) {
        owner_remove(&pair->owner, owner_find(&pair->owner, model_remove(m, P).number));
    } else if (P && dice >= 980) {
        set_pinned(pair, P, !m->queue[P].pinned);
    } else if (dice == 5) {
        m->M = 1 + (int)random_below(&pair->seed, MAX_FRAMES);
        policy_resize(pair->owner.policy, m->M);
        evict_down_to(pair, m->M);
    } else {
        policy_fault(pair->owner.policy, owner_key(&pair->owner, pair->next_page));
        evict_down_to(pair, m->M - 1);
        owner_insert(&pair->owner, pair->next_page);
        model_insert(m, (struct entry){.number = pair->next_page++});
    }
}

static void check_state(const struct pair *pair, bool exact_W)
{
    const struct model *m = &pair->model;

    if (exact_W || m->W <= model_L(m))
        assert_int_equal(owner_value(&pair->owner, "W").number, m->W);
    assert_int_equal(owner_value(&pair->owner, "inertia").number, m->inertia);
    assert_int_equal(owner_value(&pair->owner, "N").number, m->N);
    assert_int_equal(owner_value(&pair->owner, "TC").number, m->TC);
    assert_int_equal(owner_value(&pair->owner, "L").number, model_L(m));
}

enum watching {
    NEVER,
    ALWAYS,
    AT_TIMES
};

static void watch(struct policy *policy, bool is_watched, bool lends_ruler)
{
    free(ruler_detach(policy));
    policy->observer = is_watched ? &idle_observer : NULL;
    if (is_watched && lends_ruler)
        ruler_attach(policy, malloc(ruler_size(MAX_FRAMES)), MAX_FRAMES);
}

static struct model run_pair(uint64_t seed, enum watching watching)
{
    struct pair pair = {.seed = seed};
    struct model *m = &pair.model;
    char spec[40];

    m->M = 1 + (int)random_below(&pair.seed, MAX_FRAMES);
    m->TC = m->C = 1 + (int)random_below(&pair.seed, 9);
    m->given_L = seed % 2 ? DEFAULT_L : (int)random_below(&pair.seed, m->M);
    snprintf(spec, sizeof spec, seed % 2 ? "lru-war:C=%d" : "lru-war:C=%d:L=%d", m->C, m->given_L);
    pair.owner = owner_create(spec, m->M, MAX_FRAMES);

    for (int phase = 0; phase < 20; phase++) {
        int reach = 1 + (int)random_below(&pair.seed, phase % 2 ? 12 : 70);
        bool watched = watching == ALWAYS || (watching == AT_TIMES && phase % 3);

        watch(pair.owner.policy, watched, phase % 4 != 0);
        for (int i = 0; i < 300; i++) {
            step(&pair, reach);
            check_state(&pair, watching == ALWAYS);
        }
    }
    assert_int_equal(owner_value(&pair.owner, "mistakes").number, m->mistakes);
    assert_int_equal(owner_value(&pair.owner, "sequential_operation_evictions").number,
                     m->operations);
    watch(pair.owner.policy, false, false);
    owner_destroy(&pair.owner);
    return pair.model;
}

static void run_pairs(enum watching watching)
{
    int mistakes = 0;

    for (uint64_t seed = 0; seed < 40; seed++)
        mistakes += run_pair(seed, watching).mistakes;
    assert_true(mistakes > 100); /* or the runs never reached the rarest rule */
}

TEST(decides_as_the_model_does)
{
    run_pairs(NEVER);
}

TEST(shows_an_observer_the_true_working_area)
{
    run_pairs(ALWAYS);
}

TEST(an_observer_may_come_and_go)
{
    run_pairs(AT_TIMES);
}

TEST(a_scan_passes_through_the_states)
{
    struct owner owner = owner_create("lru-war", 12, 12);
    uint32_t page = 0;

    while (page < 12)
        owner_reference(&owner, page++);
    assert_string_equal(owner_value(&owner, "state").word, "filling");

    /* W is C + 1 = 6 and TC is 5, so the eleventh eviction is the first early one. */
    for (uint32_t oldest = 0; oldest < 10; oldest++) {
        owner_reference(&owner, page++);
        assert_int_equal(owner.victim, oldest);
        assert_string_equal(owner_value(&owner, "state").word, "sequential-tendency");
    }
    owner_reference(&owner, 22);
    assert_int_equal(owner.victim, 15);
    assert_string_equal(owner_value(&owner, "state").word, "sequential-operation");

    owner_reference(&owner, 10);
    owner_reference(&owner, 23);
    assert_int_equal(owner.victim, 11);
    assert_string_equal(owner_value(&owner, "state").word, "lru-tendency");
    owner_destroy(&owner);
}
