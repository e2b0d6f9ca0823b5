/* The perceptron, and the pairs that wait to teach it. */
#include "mm/policy/learned/model.h"

#include "mm/policy/lib/values.h"

#define MARGIN     1400
#define MAX_POINTS 30000 /* with MAX_SLOPE, only there to prevent overflow */
#define MAX_SLOPE  (1 << 20)
#define TRIES      2 /* places that a new pair looks at for room */

static uint32_t pair_count(uint32_t frames)
{
    return min_u32(frames, 256) * 8;
}

size_t model_size(uint32_t max_frames)
{
    return (size_t)pair_count(max_frames) * 2 * sizeof(struct entry);
}

void model_init(struct model *model, void *memory)
{
    model->entries = memory;
    model->slopes[AMOUNT_LOG_AGE] = 10 * SLOPE_UNIT;
    model->slopes[AMOUNT_NEAR_AGE] = 10 * SLOPE_UNIT;
    model->slopes[AMOUNT_AGE] = 32 * SLOPE_UNIT;
    model->slopes[AMOUNT_HEAT] = -16 * SLOPE_UNIT;
    model->slopes[AMOUNT_HITS] = -8 * SLOPE_UNIT;
}

int32_t model_score(const struct model *model, const struct features *features)
{
    int32_t score = 0;

#pragma GCC unroll 16
    for (unsigned i = 0; i < AMOUNTS; i++)
        score += model_amount_points(model, i, features->amounts[i]);
#pragma GCC unroll 16
    for (unsigned i = 0; i < FEATURES; i++)
        score += model->points[features->cells[i]];
    return score;
}

static int32_t within(int32_t value, int32_t bound)
{
    return value > bound ? bound : value < -bound ? -bound : value;
}

/* A cell that few pages share is corrected seldom, so it moves further each time. */
static int step_of(enum feature feature)
{
    return feature < GENERAL_FEATURES ? 2 : feature == FEATURE_REGION ? 4 : 12;
}

static void correct(struct model *model, const struct features *sooner,
                    const struct features *later)
{
    /* The slopes of age move fastest, because a loop must turn them round. */
    static const int32_t slope_steps[AMOUNTS] = {
        [AMOUNT_LOG_AGE] = 3, [AMOUNT_NEAR_AGE] = 3, [AMOUNT_AGE] = 6,
        [AMOUNT_HEAT] = 1,    [AMOUNT_HITS] = 1,
    };

    for (unsigned i = 0; i < AMOUNTS; i++) {
        int32_t change = slope_steps[i] * (later->amounts[i] - sooner->amounts[i]);

        model->slopes[i] = within(model->slopes[i] + change, MAX_SLOPE);
    }
#pragma GCC unroll 16
    for (unsigned i = 0; i < FEATURES; i++) {
        int16_t *gainer = &model->points[later->cells[i]];
        int16_t *loser = &model->points[sooner->cells[i]];

        if (*gainer < MAX_POINTS && -*loser < MAX_POINTS) {
            *gainer = (int16_t)(*gainer + step_of(i));
            *loser = (int16_t)(*loser - step_of(i));
        }
    }
    model->corrections++;
}

static void enter(struct model *model, const struct records *records, unsigned index,
                  const struct candidate *candidate)
{
    struct record *record = candidate->record;

    model->entries[index] = (struct entry){.features = candidate->features,
                                           .record = record_index(records, record),
                                           .noted = records->now,
                                           .next = record->entries};
    model->entries[record->entries].previous = index;
    record->entries = index;
}

/* The entry's record may have been forgotten, and given to another page. */
static void withdraw(struct model *model, const struct records *records, unsigned index)
{
    struct entry *entry = &model->entries[index];
    struct record *record = &records->all[entry->record];

    if (entry->previous)
        model->entries[entry->previous].next = entry->next;
    else if (record->entries == index)
        record->entries = entry->next;
    model->entries[entry->next].previous = entry->previous;
    entry->record = 0;
}

/*
 * How many faults a pair may wait: from M / 4 to 32 M, by its place. Patient places can learn from
 * a long loop, and the others are not blocked for long by pages that are never used again.
 */
static uint32_t patience(const struct records *records, uint32_t pair)
{
    return (records->frames / 4 + 1) << pair % 8;
}

void model_watch(struct model *model, const struct records *records, const struct candidate *a,
                 const struct candidate *b)
{
    for (unsigned i = 0; i < TRIES && a != b; i++) {
        if (++model->hand >= pair_count(records->frames))
            model->hand = 1;

        unsigned index = 2 * model->hand;
        if (model->entries[index].record) {
            if (records->now - model->entries[index].noted < patience(records, model->hand))
                continue;
            withdraw(model, records, index);
            withdraw(model, records, index + 1);
        }
        enter(model, records, index, a);
        enter(model, records, index + 1, b);
        return;
    }
}

void model_learn(struct model *model, const struct records *records, struct record *record)
{
    while (record->entries) {
        unsigned index = record->entries;
        const struct entry *own = &model->entries[index], *rival = &model->entries[index ^ 1];

        /* Two pages that were used between the same two faults teach nothing. */
        if (record->last_used != records->now ||
            records->all[rival->record].last_used != records->now) {
            model->lessons++;
            if (model_score(model, &rival->features) - model_score(model, &own->features) < MARGIN)
                correct(model, &own->features, &rival->features);
        }
        withdraw(model, records, index);
        withdraw(model, records, index ^ 1);
    }
}
