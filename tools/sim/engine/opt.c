/*
 * OPT (Belady, 1966): evicts the page whose next use is furthest away. Which it takes of the pages
 * that are never used again is a parameter, and does not change the faults.
 */
#include "tools/sim/engine/opt.h"

#include "mm/policy/lib/choices.h"

#define NEVER UINT32_MAX

enum {
    PARAMETER_TIES
};

enum {
    TIES_CLEAN,
    TIES_LRU,
    TIES_FIFO,
    TIES_FRAME
};

static const struct policy_choice tie_choices[] = {
    [TIES_CLEAN] = {"clean", "of pages never used again, the least recently used clean one goes"},
    [TIES_LRU] = {"lru", "of pages never used again, the least recently used goes"},
    [TIES_FIFO] = {"fifo", "of pages never used again, the one loaded first goes"},
    [TIES_FRAME] = {"frame", "of pages never used again, the one in the first frame goes"},
    {0},
};

enum {
    HEAP_INDEX,
    LOADED_AT
}; /* a page's words */

struct entry {
    uint64_t rank; /* the highest is the victim */
    struct policy_page *page;
};

struct opt {
    struct policy policy;
    const uint32_t *next_uses;
    const int32_t *now;
    struct entry *heap; /* from index 1 */
};

uint32_t *opt_find_next_uses(const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    uint32_t *all = allocate((size_t)scenario->preload_step_count + trace->length, sizeof *all);
    uint32_t *next_uses = all + scenario->preload_step_count;
    uint32_t *upcoming = allocate(trace->span, sizeof *upcoming); /* by page */

    memset(upcoming, 0xff, trace->span * sizeof *upcoming); /* NEVER */
    for (uint32_t i = trace->length; i-- > 0;) {
        uint32_t page = reference_page(trace->references[i]);

        next_uses[i] = upcoming[page];
        upcoming[page] = i;
    }
    for (uint32_t i = 0; i < scenario->preload_step_count; i++)
        if (scenario->preload_steps[i].is_last)
            all[i] = upcoming[scenario->preload_steps[i].page];
    free(upcoming);
    return all;
}

void opt_foresee(struct policy *policy, const struct scenario *scenario, const int32_t *now)
{
    ((struct opt *)policy)->next_uses = scenario->next_uses + scenario->preload_step_count;
    ((struct opt *)policy)->now = now;
}

static void place(struct opt *opt, uint32_t index, struct entry entry)
{
    opt->heap[index] = entry;
    entry.page->own.word[HEAP_INDEX] = index;
}

/* Above that of any page that will be used again. */
static uint64_t rank_of_finished(const struct opt *opt, const struct policy_page *page)
{
    const int64_t base = INT64_C(1) << 40;

    switch (policy_chosen(&opt->policy, PARAMETER_TIES)) {
    case TIES_CLEAN:
        return (page->dirty ? base : 2 * base) - *opt->now;
    case TIES_LRU:
        return base - *opt->now;
    case TIES_FIFO:
        return base - (int32_t)page->own.word[LOADED_AT];
    default:
        return UINT64_MAX - (uintptr_t)page; /* the frames are an array */
    }
}

/* Ranks the page of the current reference. Its old rank was `now`, so it can only rise. */
static void rank_page(struct opt *opt, struct policy_page *page, uint32_t index)
{
    uint64_t rank = opt->next_uses[*opt->now];

    if (rank == NEVER)
        rank = rank_of_finished(opt, page);
    for (; index > 1 && opt->heap[index / 2].rank < rank; index /= 2)
        place(opt, index, opt->heap[index / 2]);
    place(opt, index, (struct entry){rank, page});
}

static void opt_hit(struct policy *policy, struct policy_page *page)
{
    rank_page((struct opt *)policy, page, page->own.word[HEAP_INDEX]);
}

static void opt_insert(struct policy *policy, struct policy_page *page)
{
    page->own.word[LOADED_AT] = *((struct opt *)policy)->now;
    rank_page((struct opt *)policy, page, policy->resident + 1);
}

static struct policy_page *opt_evict(struct policy *policy)
{
    struct opt *opt = (struct opt *)policy;
    struct policy_page *victim = opt->heap[1].page;
    struct entry last = opt->heap[policy->resident];
    uint32_t remaining = policy->resident - 1, index = 1;

    for (uint32_t child = 2; child <= remaining; index = child, child *= 2) {
        if (child < remaining && opt->heap[child + 1].rank > opt->heap[child].rank)
            child++;
        if (opt->heap[child].rank < last.rank)
            break;
        place(opt, index, opt->heap[child]);
    }
    place(opt, index, last);
    return victim;
}

static size_t opt_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    (void)spec;
    return ((size_t)max_capacity + 1) * sizeof(struct entry);
}

static void opt_init(struct policy *policy, void *extra)
{
    ((struct opt *)policy)->heap = extra;
}

/* It has no `remove`, and ignores pins: the simulator uses neither. */
const struct policy_type opt_type = {
    .name = "opt",
    .description =
        "Belady's optimum: evicts the page needed furthest in the future (simulator only)",
    .parameters = {[PARAMETER_TIES] = {"ties", "clean (default), lru, fifo or frame", 0, 3}},
    .choices = {[PARAMETER_TIES] = tie_choices},
    .size = sizeof(struct opt),
    .extra_size = opt_extra_size,
    .init = opt_init,
    .hit = opt_hit,
    .evict = opt_evict,
    .insert = opt_insert,
};
