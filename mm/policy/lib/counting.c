/* A binary heap of the resident pages, ordered by count. */
#include "mm/policy/lib/counting.h"

#include "mm/policy/lib/choices.h"

/* A policy cannot allocate, so kept counts have a limit. No exercise comes near it. */
#define KEPT_COUNTS 4096

static const char by_lru[] = "of pages with equal counts, the least recently used goes";
static const char by_fifo[] = "of pages with equal counts, the one loaded first goes";

const struct policy_choice ties_lru_first[] = {{"lru", by_lru}, {"fifo", by_fifo}, {0}};
const struct policy_choice ties_fifo_first[] = {{"fifo", by_fifo}, {"lru", by_lru}, {0}};

const struct policy_choice counts_choices[] = {
    {"reset", "a page's count starts again when it is loaded"},
    {"kept", "the last 4096 pages to be evicted keep their counts"},
    {0},
};

static bool keeps_counts(const struct policy_spec *spec)
{
    return policy_parameter(spec, COUNTING_COUNTS, 0);
}

static size_t ghosts_size(const struct policy_spec *spec)
{
    return keeps_counts(spec) ? history_size(KEPT_COUNTS + 1) : 0;
}

size_t counting_extra_size(const struct policy_spec *spec, uint32_t max_capacity)
{
    return ghosts_size(spec) + ((size_t)max_capacity + 1) * sizeof(struct counted_page);
}

void counting_init(struct policy *policy, void *extra)
{
    struct counting *counting = (struct counting *)policy;
    bool is_lru_first = policy->type->choices[COUNTING_TIES] == ties_lru_first;

    counting->stamps_hits = is_lru_first == (policy_chosen(policy, COUNTING_TIES) == 0);
    counting->heap = (struct counted_page *)((char *)extra + ghosts_size(&policy->spec));
    if (keeps_counts(&policy->spec))
        history_init(&counting->evicted.history, extra, KEPT_COUNTS + 1);
}

static bool goes_before(const struct counting *counting, const struct counted_page *a,
                        const struct counted_page *b)
{
    if (a->count == b->count)
        return a->stamp < b->stamp;
    return (a->count > b->count) == counting->evicts_highest;
}

static void place(struct counting *counting, uint32_t index, struct counted_page entry)
{
    counting->heap[index] = entry;
    entry.page->own.word[0] = index;
}

/* Puts `entry` in the heap, as far above or below the hole at `index` as it belongs. */
static void settle(struct counting *counting, uint32_t index, struct counted_page entry)
{
    const struct counted_page *heap = counting->heap;

    for (; index > 1 && goes_before(counting, &entry, &heap[index / 2]); index /= 2)
        place(counting, index, heap[index / 2]);
    for (uint32_t child = 2 * index; child <= counting->length; index = child, child *= 2) {
        if (child < counting->length && goes_before(counting, &heap[child + 1], &heap[child]))
            child++;
        if (!goes_before(counting, &heap[child], &entry))
            break;
        place(counting, index, heap[child]);
    }
    place(counting, index, entry);
}

static void update(struct counting *counting, struct policy_page *page, int change, bool is_use)
{
    struct counted_page entry = counting->heap[page->own.word[0]];

    entry.count += change;
    if (is_use && counting->stamps_hits)
        entry.stamp = ++counting->stamps;
    settle(counting, page->own.word[0], entry);
}

void counting_hit(struct policy *policy, struct policy_page *page)
{
    update((struct counting *)policy, page, 1, true);
}

void counting_change(struct policy *policy, struct policy_page *page, int change)
{
    update((struct counting *)policy, page, change, false);
}

void counting_touch(struct policy *policy, struct policy_page *page)
{
    update((struct counting *)policy, page, 0, true);
}

void counting_insert(struct policy *policy, struct policy_page *page)
{
    struct counting *counting = (struct counting *)policy;
    uint32_t earlier = 0;

    if (keeps_counts(&policy->spec))
        ghost_list_take(&counting->evicted, KEPT_COUNTS, page->key, &earlier);
    counting->length++;
    settle(counting, counting->length,
           (struct counted_page){(uint64_t)earlier + 1, ++counting->stamps, page});
}

void counting_remove(struct policy *policy, struct policy_page *page)
{
    struct counting *counting = (struct counting *)policy;
    struct counted_page last = counting->heap[counting->length--];

    if (last.page != page)
        settle(counting, page->own.word[0], last);
}

/* The best choice at or below `index`. The search goes deeper only past pinned pages. */
static const struct counted_page *first_unpinned(const struct counting *counting, uint32_t index)
{
    if (index > counting->length)
        return NULL;
    if (!counting->heap[index].page->pinned)
        return &counting->heap[index];

    const struct counted_page *left = first_unpinned(counting, 2 * index);
    const struct counted_page *right = first_unpinned(counting, 2 * index + 1);
    return !left || (right && goes_before(counting, right, left)) ? right : left;
}

struct policy_page *counting_evict(struct policy *policy)
{
    struct counting *counting = (struct counting *)policy;
    struct counted_page victim = *first_unpinned(counting, 1);

    if (keeps_counts(&policy->spec))
        ghost_list_add(&counting->evicted, KEPT_COUNTS, victim.page->key,
                       victim.count < UINT32_MAX ? victim.count : UINT32_MAX);
    counting_remove(policy, victim.page);
    return victim.page;
}

void counting_mark(const struct policy *policy, const struct policy_page *page,
                   struct page_marks *marks)
{
    marks->counter_name = "count";
    marks->counter = ((const struct counting *)policy)->heap[page->own.word[0]].count;
}
