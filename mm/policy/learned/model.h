/*
 * Scores pages, and learns how. A high score says that a page will not be used for a long time.
 *
 * The model is a perceptron that learns from pairs. It notes two pages and their features, and
 * waits. When one of them is used, the other should have had the higher score. If it did not, by a
 * clear margin, its features gain points and those of the used page lose them.
 */
#pragma once

#include "mm/policy/learned/features.h"

#define SLOPE_UNIT 64

/* One page of a pair. Entries 2n and 2n + 1 are a pair; 0 and 1 stand for none. */
struct entry {
    struct features features;
    uint32_t record;         /* its index; 0 in a free entry */
    uint32_t noted;          /* the time */
    uint16_t next, previous; /* among the entries of the same record */
};

struct model {
    int32_t slopes[AMOUNTS]; /* the points for SLOPE_UNIT units of each amount */
    int16_t points[CELLS];
    struct entry *entries;
    uint32_t hand; /* goes round the pairs, looking for room */
    uint64_t lessons, corrections;
};

/* A page, as it looks at one eviction. */
struct candidate {
    struct record *record;
    struct features features;
    int32_t bonus; /* for a clean page of a file; the model knows nothing of this */
    int32_t score; /* with the bonus */
};

/* The bytes needed for the entries; a multiple of 8. */
size_t model_size(uint32_t max_frames);

/* `memory` is model_size() bytes of zeros. The new model prefers old pages, much as LRU does. */
void model_init(struct model *model, void *memory);

static inline int32_t model_amount_points(const struct model *model, enum amount amount,
                                          int32_t units)
{
    return model->slopes[amount] * units / SLOPE_UNIT;
}

int32_t model_score(const struct model *model, const struct features *features);

/* Notes two pages as a pair, if they differ and there is room. */
void model_watch(struct model *model, const struct records *records, const struct candidate *a,
                 const struct candidate *b);

/* The page has been used: learns from the pairs that it is in, and drops them. */
void model_learn(struct model *model, const struct records *records, struct record *record);
