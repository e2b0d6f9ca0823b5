/*
 * Turns a page's record into the few small numbers from which its score is worked out. There are
 * two kinds. Each unit of an *amount* is worth the same number of points. Any other feature picks a
 * *cell* in a table, and each cell has points of its own.
 */
#pragma once

#include "mm/policy/learned/records.h"

enum amount {
    AMOUNT_LOG_AGE,
    AMOUNT_NEAR_AGE,
    AMOUNT_AGE,
    AMOUNT_HEAT,
    AMOUNT_HITS,
    AMOUNTS
};

enum feature {
    /* How a page has been used. What is learnt from one page serves all that are like it. */
    FEATURE_HITS_AGE,
    FEATURE_GAPS,
    FEATURE_NEIGHBOURS,
    FEATURE_RECENT_HEAT_GAP,
    FEATURE_ECHO,
    GENERAL_FEATURES,

    /* Which page it is, and where the program is. These share one table, by hashing. */
    FEATURE_REGION = GENERAL_FEATURES,
    FEATURE_PAGE_AGE,
    FEATURE_PAGE_FAULT,
    FEATURE_PAGE_CONTEXT,
    FEATURE_REGION_FAULT,
    FEATURE_REGION_AGE,
    FEATURES
};

#define TABLE_SIDE    16 /* a general feature has a table of at most so many rows and columns */
#define GENERAL_CELLS (GENERAL_FEATURES * TABLE_SIDE * TABLE_SIDE)
#define HASH_BITS     14
#define CELLS         (GENERAL_CELLS + (1 << HASH_BITS))

struct features {
    uint16_t cells[FEATURES];
    uint8_t amounts[AMOUNTS];
};

void features_of(const struct records *records, const struct record *record,
                 struct features *features);
