/*
 * LRU with M frames holds the top M pages of one stack, whatever M is. So a reference at depth d
 * faults at exactly the sizes below d, and its page has been evicted at those sizes.
 *
 * Here the sizes are sorted, and a depth becomes a level: the number of sizes that are below it.
 * A page is dirty from some level up. A write makes that level 0. A read at a higher level raises
 * it, because at the sizes in between the page was written back and has come in clean. A page that
 * was ever written is in swap at every size at which it faults.
 */
#include "tools/sim/engine/lru_curve.h"

#include "mm/policy/lib/values.h"
#include "tools/sim/engine/lru_stack.h"

#define NEVER_WRITTEN    UINT16_MAX /* above any level: see PLAN_MAX_SIZES */
#define TRIAL_REFERENCES 10000
#define TRIAL_FRAMES     3

/* References at one level, which count at every size below it. */
struct level {
    uint32_t from[SOURCES];
    int32_t writebacks; /* each adds 1 here, and takes 1 from the level where its sizes start */
};

struct curve {
    const struct trace *trace;
    uint32_t *sizes; /* sorted */
    uint32_t size_count;
    uint16_t *level_of;   /* by depth; a first reference, at depth 0, is above every size */
    uint16_t *dirty_from; /* by page */
    struct lru_stack stack;

    struct level *levels;
    uint32_t *references; /* by process, and then by level */
};

static int by_value(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void start(struct curve *curve, const struct scenario *scenario, const uint32_t *sizes,
                  uint32_t count)
{
    const struct trace *trace = scenario->trace;
    uint32_t pages = scenario_pages(scenario);

    *curve = (struct curve){
        .trace = trace,
        .sizes = memcpy(allocate(count, sizeof *sizes), sizes, count * sizeof *sizes),
        .size_count = count,
        .level_of = allocate(pages + 1, sizeof(uint16_t)),
        .dirty_from = allocate(trace->span, sizeof(uint16_t)),
        .levels = allocate(count + 1, sizeof(struct level)),
        .references = allocate((size_t)trace->process_count * (count + 1), sizeof(uint32_t)),
    };
    qsort(curve->sizes, count, sizeof *sizes, by_value);
    curve->level_of[0] = count;
    for (uint32_t depth = 1, level = 0; depth <= pages; depth++) {
        while (level < count && curve->sizes[level] < depth)
            level++;
        curve->level_of[depth] = level;
    }
    memset(curve->dirty_from, 0xff, trace->span * sizeof(uint16_t)); /* NEVER_WRITTEN */
    lru_stack_init(&curve->stack, pages, trace->span);
}

/* The page is gone at the sizes below `level`, and was written back at those where it was dirty. */
static inline void note_absence(struct curve *curve, uint32_t page, uint32_t level)
{
    uint32_t dirty_from = curve->dirty_from[page];
    bool was_written_back = dirty_from < level;

    curve->levels[level].writebacks += was_written_back;
    curve->levels[min_u32(dirty_from, level)].writebacks -= was_written_back;
    curve->dirty_from[page] = max_u32(dirty_from, level);
}

static inline void touch(struct curve *curve, uint32_t page, bool is_write)
{
    uint32_t level = curve->level_of[lru_stack_touch(&curve->stack, page)];
    bool is_in_swap = curve->dirty_from[page] != NEVER_WRITTEN;

    curve->references[(size_t)curve->trace->process_of[page] * (curve->size_count + 1) + level]++;
    curve->levels[level].from[is_in_swap ? SOURCE_SWAP : curve->trace->source_of[page]]++;
    note_absence(curve, page, level);
    curve->dirty_from[page] &= is_write - 1;
}

static void make_references(struct curve *curve, uint32_t first, uint32_t end)
{
    const uint32_t *references = curve->trace->references;

    for (uint32_t i = first; i < end; i++)
        touch(curve, reference_page(references[i]), reference_is_write(references[i]));
}

/* Counts the write-backs of pages that have not been referenced since. Returns the pages seen. */
static uint32_t settle(struct curve *curve)
{
    uint32_t depth = 0;

    for (uint32_t slot = curve->stack.next_slot; slot-- > 0;)
        if (lru_stack_is_full(&curve->stack, slot))
            note_absence(curve, curve->stack.page_in[slot], curve->level_of[++depth]);
    return depth;
}

static void forget_counts(struct curve *curve)
{
    size_t levels = curve->size_count + 1;

    memset(curve->levels, 0, levels * sizeof(struct level));
    memset(curve->references, 0, levels * curve->trace->process_count * sizeof(uint32_t));
}

/* Adds each level to the one below, so that level i + 1 holds the counts at size i. */
static void accumulate(struct curve *curve)
{
    size_t levels = curve->size_count + 1;

    for (size_t level = curve->size_count; level > 1; level--) {
        for (enum source source = 0; source < SOURCES; source++)
            curve->levels[level - 1].from[source] += curve->levels[level].from[source];
        curve->levels[level - 1].writebacks += curve->levels[level].writebacks;
        for (size_t process = 0; process < curve->trace->process_count; process++)
            curve->references[process * levels + level - 1] +=
                curve->references[process * levels + level];
    }
}

/* `pages_before` had been seen when the counting began, and `pages` at the end. */
static struct result result_at(const struct curve *curve, uint32_t size, uint32_t pages_before,
                               uint32_t pages)
{
    const uint32_t *found = bsearch(&size, curve->sizes, curve->size_count, sizeof size, by_value);
    size_t level = found - curve->sizes + 1;
    struct result result = {.process_faults =
                                allocate(curve->trace->process_count, sizeof(uint64_t))};
    struct tally *tally = &result.tally;

    for (size_t process = 0; process < curve->trace->process_count; process++) {
        result.process_faults[process] =
            curve->references[process * (curve->size_count + 1) + level];
        tally->faults += result.process_faults[process];
    }
    for (enum source source = 0; source < SOURCES; source++)
        tally->from[source] = curve->levels[level].from[source];
    tally->writebacks = curve->levels[level].writebacks;
    tally->refaults = tally->faults - (pages - pages_before);
    tally->evictions = tally->faults - (min_u32(size, pages) - min_u32(size, pages_before));
    return result;
}

struct result *lru_curve(const struct scenario *scenario, const uint32_t *sizes, size_t count)
{
    struct result *results = allocate(count, sizeof *results);
    struct curve curve;

    start(&curve, scenario, sizes, count);
    for (uint32_t i = 0; i < scenario->preload_step_count; i++)
        touch(&curve, scenario->preload_steps[i].page, scenario->preload_steps[i].is_write);
    make_references(&curve, 0, scenario->warmup);
    uint32_t pages_before = settle(&curve);
    forget_counts(&curve);

    make_references(&curve, scenario->warmup, scenario->trace->length);
    uint32_t pages = settle(&curve);
    accumulate(&curve);
    for (size_t i = 0; i < count; i++)
        results[i] = result_at(&curve, sizes[i], pages_before, pages);

    lru_stack_free(&curve.stack);
    free(curve.sizes);
    free(curve.level_of);
    free(curve.dirty_from);
    free(curve.levels);
    free(curve.references);
    return results;
}

bool lru_curve_covers(const struct run *run)
{
    return !strcmp(run->name, "lru") && run->view == VIEW_EXACT && !run->shares;
}

bool lru_curve_is_faithful(const struct trace *trace, struct run run)
{
    struct trace beginning = *trace;
    struct scenario trial = {.trace = &beginning};

    beginning.length = min_u32(trace->length, TRIAL_REFERENCES);
    run.frames = TRIAL_FRAMES;
    struct tally tally = simulation_count(&trial, run);
    struct result *point = lru_curve(&trial, &run.frames, 1);
    bool agrees = point->tally.faults == tally.faults &&
                  point->tally.writebacks == tally.writebacks && !tally.own_count;
    free(point->process_faults);
    free(point);
    return agrees;
}
