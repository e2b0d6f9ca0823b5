/*
 * The bits that would be set are those of the pages touched since the row's last fault.
 *
 * Tuning: sample_report() sorts the pages by when they were last reported, and is fastest if they
 * come in that order. Most were reported just now, and such a page goes straight to its own place.
 */
#include "tools/sim/one_pass/sample.h"

#include "mm/policy/lib/sample.h"
#include "tools/sim/one_pass/frames.h"

#define WORDS  64
#define PLACES (WORDS * 64)

/* The latest report has the last place. */
struct recent {
    uint64_t words; /* a bit for each word of `taken` that is in use */
    uint64_t taken[WORDS];
    struct policy_page *pages[PLACES];
};

static _Thread_local struct recent recent;

static inline void note_accessed(struct policy *policy, struct policy_page *page)
{
    uint64_t age = policy->reports - page->last_reported, place = PLACES - 1 - age;

    if (age >= PLACES) {
        sample_add(policy, page);
        return;
    }
    recent.pages[place] = page;
    recent.taken[place / 64] |= 1ull << place % 64;
    recent.words |= 1ull << place / 64;
}

static void add_recent(struct policy *policy)
{
    for (uint64_t words = recent.words; words; words &= words - 1) {
        unsigned word = __builtin_ctzll(words);

        for (uint64_t bits = recent.taken[word]; bits; bits &= bits - 1)
            sample_add(policy, recent.pages[word * 64 + __builtin_ctzll(bits)]);
        recent.taken[word] = 0;
    }
    recent.words = 0;
}

void sample_take(struct memory *memory, struct row *row)
{
    const uint64_t since = row->sampled_at;
    const unsigned index = row->index;

    for (const struct page *page = memory->ring->older; page->touched > since; page = page->older) {
        const struct row_entry *entry = &page->entries[index];

        if (entry->place != PAGEABLE || page->touched <= entry->mapped_at)
            continue;
        if ((page->written > since) & !entry->frame->page.dirty)
            page_note_dirty(row, page);
        note_accessed(row->policy, &entry->frame->page);
    }
    add_recent(row->policy);
    row->sampled_at = memory->epoch++;
    sample_report(row->policy);
}
