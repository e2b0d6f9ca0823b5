/* Sorts a record's numbers into bands. A step of 4 on the log scale is a doubling. */
#include "mm/policy/learned/features.h"

#include "mm/policy/lib/values.h"

/* Which of `count` bands a value is in. Each is 2^shift wide, and 0 starts band number `middle`. */
static inline unsigned band(int value, int shift, int middle, int count)
{
    int index = (value >> shift) + middle;

    return index < 0 ? 0 : index < count ? index : count - 1;
}

static inline uint16_t cell(enum feature feature, unsigned row, unsigned column)
{
    return (feature * TABLE_SIDE + row) * TABLE_SIDE + column;
}

/* Multiplicative hashing, with another odd multiplier for each feature. */
static inline uint16_t hashed_cell(enum feature feature, uint32_t first, uint32_t second)
{
    uint32_t multiplier = (feature * 0x85ebca6bU ^ 0x9e3779b1U) | 1;

    return GENERAL_CELLS + ((first << 16 | second) * multiplier >> (32 - HASH_BITS));
}

static inline unsigned age_over_gap(int log_age, int log_gap)
{
    return log_gap ? 1 + band(log_age - log_gap, 2, 7, 15) : 0;
}

static inline unsigned last_gap(const struct records *records, const struct record *record)
{
    return record->gaps[0] ? 1 + band(record->gaps[0] - records->log_frames, 2, 8, 14) : 0;
}

static inline uint32_t age_if_known(const struct records *records, const struct record *record)
{
    return record ? record_age(records, record) : UINT32_MAX;
}

/* Unknown, absent, or else how its age compares with the page's. */
static inline unsigned neighbour(const struct records *records, const struct record *other,
                                 int log_age)
{
    if (!other || !*record_place(records, other))
        return other != NULL;
    return 2 + band(log_scale(record_age(records, other)) - log_age, 3, 4, 6);
}

/* A program that repeats itself will next want the pages that it used just after the echo. */
static inline unsigned since_echo(const struct records *records, const struct record *record)
{
    uint32_t after = record->last_used - records->echo;

    if (after <= INT32_MAX)
        return 8 + band(log_scale(after + 1) + 4, 3, 0, 8);
    return 7 - band(log_scale(-after), 3, 0, 8);
}

void features_of(const struct records *records, const struct record *record,
                 struct features *features)
{
    const struct record *below = records_beside(records, record, -1);
    const struct record *above = records_beside(records, record, 1);
    uint32_t age = record_age(records, record);
    uint32_t age_beside = min_u32(age_if_known(records, below), age_if_known(records, above));
    int log_age = log_scale(age), log_hits = log_scale(record->hits + 1);
    unsigned age_band = band(log_age - records->log_frames, 3, 5, 8);
    unsigned recent = band(log_scale(record_heat(records, record, RECENT_HEAT)), 2, 0, 16);
    uint16_t *cells = features->cells;

    features->amounts[AMOUNT_LOG_AGE] = log_age;
    features->amounts[AMOUNT_NEAR_AGE] = log_scale(min_u32(age, age_beside));
    features->amounts[AMOUNT_AGE] = min_u32(age, 2 * records->frames) * 8 / records->frames;
    features->amounts[AMOUNT_HEAT] = log_scale(record->heat[LASTING_HEAT] + 1);
    features->amounts[AMOUNT_HITS] = log_hits;

    cells[FEATURE_HITS_AGE] = cell(FEATURE_HITS_AGE, band(log_hits, 2, 0, 8), age_band);
    cells[FEATURE_GAPS] = cell(FEATURE_GAPS, age_over_gap(log_age, record->gaps[0]),
                               age_over_gap(log_age, record->gaps[1]));
    cells[FEATURE_NEIGHBOURS] = cell(FEATURE_NEIGHBOURS, neighbour(records, below, log_age),
                                     neighbour(records, above, log_age));
    cells[FEATURE_RECENT_HEAT_GAP] =
        cell(FEATURE_RECENT_HEAT_GAP, recent, last_gap(records, record));
    cells[FEATURE_ECHO] = cell(FEATURE_ECHO, since_echo(records, record), 0);

    cells[FEATURE_REGION] = hashed_cell(FEATURE_REGION, record->region, 0);
    cells[FEATURE_PAGE_AGE] = hashed_cell(FEATURE_PAGE_AGE, record->id, log_age >> 2);
    cells[FEATURE_PAGE_FAULT] = hashed_cell(FEATURE_PAGE_FAULT, record->id, records->fault_id);
    cells[FEATURE_PAGE_CONTEXT] = hashed_cell(FEATURE_PAGE_CONTEXT, record->id, record->context);
    cells[FEATURE_REGION_FAULT] =
        hashed_cell(FEATURE_REGION_FAULT, record->region, records->fault_region);
    cells[FEATURE_REGION_AGE] = hashed_cell(FEATURE_REGION_AGE, record->region, log_age >> 3);
}
