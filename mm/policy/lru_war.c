/*
 * LRU-WAR: LRU with Working Area Restriction (Cassettari and Midorikawa, 2004).
 *
 * It is LRU until it sees a long run of faults during which only the front of the LRU queue, the
 * working area, is reused. It then evicts the page just behind that area, so that the rest of
 * memory survives a loop that is larger than memory. See docs/lru-war.md.
 */
#include "mm/policy/lib/values.h"
#include "mm/policy/lib/window.h"

#define DEFAULT_PROTECTED_REGION  5
#define DEFAULT_SEQUENTIAL_REGION 50 /* or half the frames, if that is less */
#define SHORT_OPERATION           50 /* evictions; so short an operation cannot have paid off */
#define LARGEST_REGION            100000000

enum {
    PARAMETER_C,
    PARAMETER_L
};

enum state {
    FILLING,
    LRU_TENDENCY,
    SEQUENTIAL_TENDENCY,
    SEQUENTIAL_OPERATION,
    STATES
};

struct lru_war {
    struct policy policy;
    struct window pages; /* the LRU queue; its window is the working area, up to the horizon */

    uint32_t protected_region;  /* C: the front of the queue, never evicted early */
    uint32_t sequential_region; /* L: a working area larger than this is ordinary locality */
    uint32_t working_area;      /* W: the deepest queue position hit */
    uint64_t inertia;           /* faults since the sequential tendency began */
    uint32_t early_evictions;   /* N: evictions in the current sequential operation */
    uint32_t grace;             /* TC: extra faults to wait before evicting early */

    /*
     * The largest that L can be at any capacity. Once W is past it the next victim is the LRU page
     * and W starts again from 0, so how far past does not matter and is not worth a long search.
     */
    uint32_t horizon;

    enum state state; /* in which the last victim was chosen */
    uint64_t evictions[STATES];
    uint64_t mistakes;
};

/* An observer is shown the true W. One that lends a ruler need not wait for a long search. */
static bool is_measured(const struct lru_war *war, uint32_t position)
{
    return position <= war->horizon || war->policy.observer;
}

static void set_working_area(struct lru_war *war, uint32_t size)
{
    war->working_area = size;
    window_resize(&war->pages, size <= war->horizon ? size : 0);
}

/* Where a page outside the window is, exactly if anything depends on that. */
static uint32_t position_of(const struct lru_war *war, const struct policy_page *page)
{
    uint32_t limit = war->horizon;

    if (war->policy.measure)
        return war->policy.measure(&war->policy, page);
    if (war->early_evictions > 0)
        limit = max_u32(limit, war->working_area + war->grace + 1);
    return window_position(&war->pages, page, war->policy.observer ? UINT32_MAX : limit);
}

/* Did a hit at `position` show that a little more patience would have been better? */
static bool operation_was_mistake(const struct lru_war *war, uint32_t position)
{
    bool just_behind_victims =
        position > war->working_area + 1 && position <= war->working_area + war->grace + 1;
    bool gained_little = war->early_evictions + position <= war->policy.capacity ||
                         war->early_evictions < SHORT_OPERATION;

    return just_behind_victims && gained_little;
}

/* A hit at `position`, beyond the working area, ends the operation; a mistake adds to TC. */
static void end_sequential_operation(struct lru_war *war, uint32_t position)
{
    if (operation_was_mistake(war, position)) {
        war->grace += war->early_evictions;
        war->mistakes++;
    }
    war->inertia = 0;
    war->early_evictions = 0;
}

static void lru_war_hit(struct policy *policy, struct policy_page *page)
{
    struct lru_war *war = (struct lru_war *)policy;

    if (!window_holds(page) && is_measured(war, war->working_area)) {
        uint32_t position = position_of(war, page);

        if (war->early_evictions > 0)
            end_sequential_operation(war, position);
        set_working_area(war, max_u32(position, war->working_area));
    }
    window_move_to_front(&war->pages, page);
}

/* What a fault with memory full does to the state. */
static enum state advance(struct lru_war *war)
{
    if (war->working_area > war->sequential_region) {
        set_working_area(war, 0);
        war->inertia = 0;
        war->early_evictions = 0;
        return LRU_TENDENCY;
    }

    war->inertia++;
    if (war->working_area <= war->protected_region)
        set_working_area(war, war->protected_region + 1);
    if (war->inertia < war->working_area + war->grace)
        return SEQUENTIAL_TENDENCY;

    if (war->early_evictions < war->policy.capacity || war->early_evictions < SHORT_OPERATION)
        war->early_evictions++;
    if (war->grace > war->protected_region)
        war->grace--;
    return SEQUENTIAL_OPERATION;
}

static struct policy_page *lru_war_evict(struct policy *policy)
{
    struct lru_war *war = (struct lru_war *)policy;
    struct policy_page *victim = NULL;

    war->state = advance(war);
    war->evictions[war->state]++;
    if (war->state == SEQUENTIAL_OPERATION)
        victim = window_next_unpinned(&war->pages); /* position W + 1 */
    if (!victim)
        victim = queue_oldest_unpinned(&war->pages.queue); /* position M */
    return window_remove(&war->pages, victim);
}

/* Other processes' faults come with no hit between them here, and would look like a loop. */
static struct policy_page *lru_war_spare(struct policy *policy)
{
    struct lru_war *war = (struct lru_war *)policy;

    war->state = LRU_TENDENCY;
    war->evictions[war->state]++;
    return window_remove(&war->pages, queue_oldest_unpinned(&war->pages.queue));
}

static void lru_war_insert(struct policy *policy, struct policy_page *page)
{
    window_push_front(&((struct lru_war *)policy)->pages, page);
}

static void lru_war_remove(struct policy *policy, struct policy_page *page)
{
    window_remove(&((struct lru_war *)policy)->pages, page);
}

static void lru_war_resize(struct policy *policy)
{
    struct lru_war *war = (struct lru_war *)policy;
    uint32_t frames = policy->capacity;

    war->sequential_region =
        min_u32(war->horizon, policy->spec.given[PARAMETER_L] ? frames - 1 : frames / 2);
}

static void lru_war_init(struct policy *policy, void *extra)
{
    struct lru_war *war = (struct lru_war *)policy;

    (void)extra;
    war->protected_region = policy_parameter(&policy->spec, PARAMETER_C, DEFAULT_PROTECTED_REGION);
    war->horizon = policy_parameter(&policy->spec, PARAMETER_L, DEFAULT_SEQUENTIAL_REGION);
    war->grace = war->protected_region;
    lru_war_resize(policy);
}

static const char *lru_war_check(const struct policy_spec *spec, uint32_t capacity)
{
    return policy_parameter(spec, PARAMETER_L, 0) < capacity
               ? NULL
               : "L must be below the number of frames";
}

static unsigned lru_war_describe(const struct policy *policy, struct policy_value *values)
{
    static const char *const state_names[STATES] = {"filling", "lru-tendency",
                                                    "sequential-tendency", "sequential-operation"};
    const struct lru_war *war = (const struct lru_war *)policy;
    struct policy_value *next = values;

    *next++ = policy_number("W", war->working_area);
    *next++ = policy_number("inertia", war->inertia);
    *next++ = policy_number("N", war->early_evictions);
    *next++ = policy_number("TC", war->grace);
    *next++ = policy_number("C", war->protected_region);
    *next++ = policy_number("L", war->sequential_region);
    *next++ = policy_word("state", war->state, state_names);
    *next++ = policy_counter("lru_tendency_evictions", war->evictions[LRU_TENDENCY]);
    *next++ = policy_counter("sequential_tendency_evictions", war->evictions[SEQUENTIAL_TENDENCY]);
    *next++ =
        policy_counter("sequential_operation_evictions", war->evictions[SEQUENTIAL_OPERATION]);
    *next++ = policy_counter("mistakes", war->mistakes);
    return next - values;
}

static const struct policy_type lru_war = {
    .name = "lru-war",
    .description = "LRU that evicts just behind the working area while faults are sequential",
    .parameters =
        {
            [PARAMETER_C] = {"C", "protected region, and the least grace; default 5", 1,
                             LARGEST_REGION},
            [PARAMETER_L] = {"L", "sequential region, below the frames; default min(50, frames/2)",
                             0, LARGEST_REGION},
        },
    .size = sizeof(struct lru_war),
    .check = lru_war_check,
    .init = lru_war_init,
    .hit = lru_war_hit,
    .evict = lru_war_evict,
    .spare = lru_war_spare,
    .insert = lru_war_insert,
    .remove = lru_war_remove,
    .resize = lru_war_resize,
    .describe = lru_war_describe,
    .takes_ruler = true,
};
POLICY_REGISTER(lru_war);
