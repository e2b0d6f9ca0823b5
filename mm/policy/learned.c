/*
 * Learned: scores a few resident pages at each eviction, and evicts the highest. It learns how to
 * score them while the program runs, and takes no more risks than LRU while it is losing to LRU.
 * The folder learned/ has its parts, and docs/learned.md the whole story.
 */
#include "mm/policy/learned/account.h"
#include "mm/policy/learned/terms.h"
#include "mm/policy/lib/queue.h"
#include "mm/policy/lib/values.h"

#define RANDOM_PICKS   10
#define HINTS          9
#define MAX_CANDIDATES (2 + HINTS + RANDOM_PICKS)
#define ARRIVALS       32 /* the latest pages to be brought in are remembered */

/* While the victims come in a run, most evictions only follow it: see is_following_run(). */
#define RUN_HINTS     5 /* the first hints are the ways in which a run can go on */
#define LONG_RUN      16
#define RUN_BREAK     4 /* what a victim from elsewhere takes off the run's length */
#define SEARCH_PERIOD 16

/* A page's words. */
enum {
    RECORD,   /* its index */
    SCORED_AT /* the eviction at which it was last a candidate */
};

struct learned {
    struct queue_policy base;   /* the resident pages in LRU order */
    struct policy_page **pages; /* the same pages by their records' places, to pick from */
    struct records records;
    struct record *faulted;            /* by a fault that no insertion has followed yet */
    struct record *arrivals[ARRIVALS]; /* by the time */
    uint32_t generator, evictions;

    /* Of the latest eviction. */
    struct candidate candidates[MAX_CANDIDATES]; /* the oldest page first, random picks last */
    struct candidate *ranking[MAX_CANDIDATES];   /* the highest score first */
    unsigned count, first_random;
    const struct candidate *victim;
    struct record *hints[HINTS]; /* likely victims for the next one; some are NULL, or stale */
    bool fell_back;
    unsigned run; /* roughly, how many victims in a row have followed on from the one before */

    uint64_t fallbacks;
    struct account account;
    struct model model;
};

static struct record *record_of(const struct learned *learned, const struct policy_page *page)
{
    return page ? &learned->records.all[page->own.word[RECORD]] : NULL;
}

static uint32_t *place_of(const struct learned *learned, const struct record *record)
{
    return record_place(&learned->records, record);
}

static struct policy_page *page_of(const struct learned *learned, const struct record *record)
{
    return learned->pages[*place_of(learned, record) - 1];
}

/* The page that was brought in so many faults ago. */
static struct record *arrival(const struct learned *learned, uint32_t ago)
{
    return learned->arrivals[(learned->records.now - ago) % ARRIVALS];
}

/* A linear congruential generator, of which only the high bits are any good. */
static uint32_t random_below(struct learned *learned, uint32_t limit)
{
    learned->generator = learned->generator * 1664525 + 1013904223;
    return (uint64_t)learned->generator * limit >> 32;
}

static void learned_hit(struct policy *policy, struct policy_page *page)
{
    struct learned *learned = (struct learned *)policy;
    struct record *record = record_of(learned, page);

    account_hit(&learned->account, &learned->records, record);
    queue_move_to_front(queue_of(policy), page);
    records_hit(&learned->records, record);
}

/* Waits for a fault, because only then are all the hits since the last one known. */
static void learn_from_hits(struct learned *learned)
{
    queue_for_each(page, &learned->base.queue) {
        struct record *record = record_of(learned, page);

        if (record->last_used != learned->records.now)
            break;
        model_learn(&learned->model, &learned->records, record);
    }
}

static void learned_fault(struct policy *policy, struct page_key key)
{
    struct learned *learned = (struct learned *)policy;
    struct record *record = records_find(&learned->records, key);

    learn_from_hits(learned);
    if (record && *place_of(learned, record))
        record = NULL; /* a copy on write: the two pages have one key, and a record each */
    if (record)
        model_learn(&learned->model, &learned->records, record);
    account_fault(&learned->account, &learned->records, record);
    learned->faulted = records_fault(&learned->records, key, record);
}

static void learned_insert(struct policy *policy, struct policy_page *page)
{
    struct learned *learned = (struct learned *)policy;

    if (!learned->faulted || !page_key_equal(page->key, policy->faulting))
        learned_fault(policy, page->key); /* it comes from another instance */

    struct record *record = learned->faulted;
    learned->faulted = NULL;
    learned->arrivals[learned->records.now % ARRIVALS] = record;
    learned->pages[policy->resident] = page;
    *place_of(learned, record) = policy->resident + 1;
    page->own.word[RECORD] = record_index(&learned->records, record);
    queue_push_front(queue_of(policy), page);
}

static void let_go(struct learned *learned, struct policy_page *page)
{
    struct policy_page *last = learned->pages[learned->base.policy.resident - 1];
    uint32_t place = *place_of(learned, record_of(learned, page));

    learned->pages[place - 1] = last;
    *place_of(learned, record_of(learned, last)) = place;
    queue_remove(&learned->base.queue, page);
}

static void learned_remove(struct policy *policy, struct policy_page *page)
{
    struct learned *learned = (struct learned *)policy;

    let_go(learned, page);
    records_forget(&learned->records, record_of(learned, page));
}

static void rank(struct learned *learned, struct record *record)
{
    struct candidate *candidate = &learned->candidates[learned->count];
    struct policy_page *page = page_of(learned, record);
    unsigned position = learned->count++;

    page->own.word[SCORED_AT] = learned->evictions;
    candidate->record = record;
    features_of(&learned->records, record, &candidate->features);
    candidate->bonus = page->from_file && !page->dirty ? account_file_bonus(&learned->account) : 0;
    candidate->score = model_score(&learned->model, &candidate->features) + candidate->bonus;
    for (; position && learned->ranking[position - 1]->score < candidate->score; position--)
        learned->ranking[position] = learned->ranking[position - 1];
    learned->ranking[position] = candidate;
}

/* The newest page is left out: a sample does not tell whether it is still in use. */
static void consider(struct learned *learned, struct record *record)
{
    if (!record || !*place_of(learned, record) || record == arrival(learned, 1))
        return;

    const struct policy_page *page = page_of(learned, record);
    if (!page->pinned && page->own.word[SCORED_AT] != learned->evictions)
        rank(learned, record);
}

static void gather_candidates(struct learned *learned, unsigned hints, unsigned random_picks)
{
    uint32_t resident = learned->base.policy.resident;

    learned->count = 0;
    rank(learned, record_of(learned, queue_oldest_unpinned(&learned->base.queue)));
    for (unsigned i = 0; i < hints; i++)
        consider(learned, learned->hints[i]);
    if (random_picks) /* a full search: offer a recent victim of LRU's too, which risks nothing */
        consider(learned, records_latest_rescued(&learned->records));
    learned->first_random = learned->count;
    for (unsigned i = 0; i < random_picks; i++)
        consider(learned, record_of(learned, learned->pages[random_below(learned, resident)]));
}

/* One of the candidates from number `first` on, or of them all if there is none there. */
static const struct candidate *any_from(struct learned *learned, unsigned first)
{
    if (first == learned->count)
        first = 0;
    return &learned->candidates[first + random_below(learned, learned->count - first)];
}

/* Most pairs have a page with a high score, since only mistakes among those cost faults. */
static void watch_pairs(struct learned *learned)
{
    struct model *model = &learned->model;
    const struct records *records = &learned->records;
    struct candidate **ranking = learned->ranking;

    model_watch(model, records, ranking[0], ranking[learned->count > 1]);
    model_watch(model, records, ranking[0], &learned->candidates[0]);
    for (unsigned i = 0; i < 3; i++) {
        const struct candidate *high = ranking[random_below(learned, (learned->count + 1) / 2)];
        const struct candidate *ordinary = any_from(learned, learned->first_random);

        model_watch(model, records, high, any_from(learned, 0));
        model_watch(model, records, ordinary, any_from(learned, learned->first_random));
        model_watch(model, records, ranking[0], any_from(learned, learned->first_random));
    }
}

static struct record *runner_up(const struct learned *learned, unsigned position)
{
    return position < learned->count ? learned->ranking[position]->record : NULL;
}

/* Good victims come in runs: side by side in memory, or in time. And a loop's are the newest. */
static void note_hints(struct learned *learned, const struct policy_page *victim)
{
    struct record **hint = learned->hints;

    *hint++ = records_beside(&learned->records, record_of(learned, victim), -1);
    *hint++ = records_beside(&learned->records, record_of(learned, victim), 1);
    *hint++ = record_of(learned, victim->newer);
    *hint++ = record_of(learned, victim->older);
    *hint++ = arrival(learned, 1);
    *hint++ = runner_up(learned, 1);
    *hint++ = runner_up(learned, 2);
    *hint++ = runner_up(learned, 3);
    *hint = arrival(learned, 2 + random_below(learned, 1 + random_below(learned, ARRIVALS - 2)));
}

static void measure_run(struct learned *learned)
{
    bool follows_on = false;

    for (unsigned i = 0; i < RUN_HINTS; i++)
        follows_on |= learned->hints[i] == learned->victim->record;
    if (follows_on && learned->victim != &learned->candidates[0])
        learned->run = min_u32(learned->run + 1, 2 * LONG_RUN);
    else
        learned->run -= min_u32(learned->run, RUN_BREAK);
}

/* A loop faults fastest of all programs, and a search would only find what the hints have. */
static bool is_following_run(const struct learned *learned)
{
    return learned->run >= LONG_RUN && learned->evictions % SEARCH_PERIOD != 0;
}

/* The best of the pages that LRU would not hold. To evict one of those cannot cause a loss. */
static const struct candidate *best_without_risk(const struct learned *learned)
{
    for (unsigned i = 0; i < learned->count; i++)
        if (learned->ranking[i]->record->standing == RESCUED)
            return learned->ranking[i];
    return &learned->candidates[0];
}

static struct policy_page *learned_evict(struct policy *policy)
{
    struct learned *learned = (struct learned *)policy;

    learned->evictions++;
    if (is_following_run(learned)) {
        gather_candidates(learned, RUN_HINTS + 1, 0); /* with the best runner-up */
    } else {
        gather_candidates(learned, HINTS, RANDOM_PICKS);
        watch_pairs(learned);
    }
    learned->fell_back = !account_allows_bet(&learned->account, &learned->records);
    learned->fallbacks += learned->fell_back;
    learned->victim = learned->fell_back ? best_without_risk(learned) : learned->ranking[0];
    measure_run(learned);

    struct policy_page *page = page_of(learned, learned->victim->record);
    note_hints(learned, page);
    let_go(learned, page);
    records_evict(&learned->records, learned->victim->record);
    return page;
}

static void learned_resize(struct policy *policy)
{
    records_resize(&((struct learned *)policy)->records, policy->capacity);
}

static size_t learned_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    (void)spec;
    return records_size(max_capacity) + model_size(max_capacity) + max_capacity * sizeof(void *);
}

static void learned_init(struct policy *policy, void *extra)
{
    struct learned *learned = (struct learned *)policy;
    char *entries = (char *)extra + records_size(policy->max_capacity);

    records_init(&learned->records, extra, policy->max_capacity);
    records_resize(&learned->records, policy->capacity);
    model_init(&learned->model, entries);
    learned->account.first_bonus = policy_parameter(&policy->spec, 0, FILE_BONUS);
    learned->pages = (struct policy_page **)(entries + model_size(policy->max_capacity));
}

static unsigned learned_describe(const struct policy *policy, struct policy_value *values)
{
    static const char *const choosers[] = {"score", "lru"};
    const struct learned *learned = (const struct learned *)policy;
    struct policy_value *next = values;

    *next++ = policy_word("by", learned->fell_back, choosers);
    *next++ = policy_number("candidates", learned->count);
    *next++ = policy_counter("gains", learned->account.gains);
    *next++ = policy_counter("losses", learned->account.losses);
    *next++ = policy_counter("fallbacks", learned->fallbacks);
    *next++ = policy_counter("lessons", learned->model.lessons);
    *next++ = policy_counter("corrections", learned->model.corrections);
    return next - values;
}

static bool learned_why(const struct policy *policy, unsigned index, struct policy_term *term)
{
    const struct learned *learned = (const struct learned *)policy;

    return learned->victim && term_of_score(&learned->model, learned->victim, index, term);
}

static bool learned_learnt(const struct policy *policy, unsigned index, struct policy_term *term)
{
    return term_of_model(&((const struct learned *)policy)->model, index, term);
}

static const struct policy_type learned = {
    .name = "learned",
    .description = "learns, as the program runs, which pages are needed last, and evicts those",
    .parameters = {{"bonus", "points for evicting a clean page of a file; default 1800", 0, 10000}},
    .size = sizeof(struct learned),
    .extra_size = learned_extra_size,
    .init = learned_init,
    .hit = learned_hit,
    .fault = learned_fault,
    .evict = learned_evict,
    .insert = learned_insert,
    .remove = learned_remove,
    .resize = learned_resize,
    .describe = learned_describe,
    .why = learned_why,
    .learnt = learned_learnt,
};
POLICY_REGISTER(learned);
