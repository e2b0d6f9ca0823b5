/* Names the features, and the bands that features.c sorts their values into. */
#include "mm/policy/learned/terms.h"

typedef const char *const band_names[TABLE_SIDE];

/* A band is named by its least value. M is the number of frames. */
static band_names ages = {"0", "M/256", "M/64", "M/16", "M/4", "M", "4M", "16M"};
static band_names counts = {"0", "1", "3", "7", "15", "31", "63", "127"};
static band_names heats = {"0",  "1/8", "1/4", "1/2", "1",   "2",   "4",    "8",
                           "16", "32",  "64",  "128", "256", "512", "1024", "2048"};
static band_names ratios = {"none", "0", "1/64", "1/32", "1/16", "1/8", "1/4", "1/2",
                            "1",    "2", "4",    "8",    "16",   "32",  "64",  "128"};
static band_names gaps = {"none", "0", "M/128", "M/64", "M/32", "M/16", "M/8", "M/4",
                          "M/2",  "M", "2M",    "4M",   "8M",   "16M",  "32M"};
static band_names neighbours = {"unknown", "absent", "0", "1/64", "1/16", "1/4", "1", "4"};
static band_names echoes = {"-16384", "-4096", "-1024", "-256", "-64",  "-16",  "-4",    "-1",
                            "0",      "+1",    "+7",    "+31",  "+127", "+511", "+2047", "+8191"};

static const char *const amount_names[AMOUNTS] = {
    [AMOUNT_LOG_AGE] = "log-age", [AMOUNT_NEAR_AGE] = "log-near-age", [AMOUNT_AGE] = "age",
    [AMOUNT_HEAT] = "log-heat",   [AMOUNT_HITS] = "log-hits",
};

static const struct {
    const char *name;
    const char *const *rows, *const *columns;
} feature_names[FEATURES] = {
    [FEATURE_HITS_AGE] = {"hits:age", counts, ages},
    [FEATURE_GAPS] = {"gaps", ratios, ratios},
    [FEATURE_NEIGHBOURS] = {"neighbours", neighbours, neighbours},
    [FEATURE_RECENT_HEAT_GAP] = {"recent-heat:gap", heats, gaps},
    [FEATURE_ECHO] = {"echo", echoes},
    [FEATURE_REGION] = {"region"},
    [FEATURE_PAGE_AGE] = {"page:age"},
    [FEATURE_PAGE_FAULT] = {"page:fault"},
    [FEATURE_PAGE_CONTEXT] = {"page:context"},
    [FEATURE_REGION_FAULT] = {"region:fault"},
    [FEATURE_REGION_AGE] = {"region:age"},
};

/* These two return the new end. A cell that no page can be in has no name. */
static char *add_text(char *end, const char *text)
{
    while (text && *text)
        *end++ = *text++;
    return end;
}

static char *add_number(char *end, unsigned number)
{
    if (number >= 10)
        end = add_number(end, number / 10);
    *end = (char)('0' + number % 10);
    return end + 1;
}

static void describe_cell(const struct model *model, enum feature feature, unsigned cell,
                          struct policy_term *term)
{
    *term = (struct policy_term){feature_names[feature].name, .points = model->points[cell]};
    if (feature >= GENERAL_FEATURES) {
        add_number(add_text(term->value, "#"), cell - GENERAL_CELLS);
        return;
    }

    char *end = add_text(term->value, feature_names[feature].rows[cell / TABLE_SIDE % TABLE_SIDE]);
    if (feature_names[feature].columns)
        add_text(add_text(end, ":"), feature_names[feature].columns[cell % TABLE_SIDE]);
}

bool term_of_score(const struct model *model, const struct candidate *candidate, unsigned index,
                   struct policy_term *term)
{
    const struct features *features = &candidate->features;

    if (index < AMOUNTS) {
        *term = (struct policy_term){
            amount_names[index],
            .points = model_amount_points(model, index, features->amounts[index])};
        add_number(term->value, features->amounts[index]);
    } else if (index < AMOUNTS + FEATURES) {
        describe_cell(model, index - AMOUNTS, features->cells[index - AMOUNTS], term);
    } else {
        *term = (struct policy_term){"bonus", "clean-file", candidate->bonus};
    }
    return index < AMOUNTS + FEATURES + (candidate->bonus ? 1U : 0U);
}

bool term_of_model(const struct model *model, unsigned index, struct policy_term *term)
{
    unsigned cell = index - AMOUNTS;

    if (index < AMOUNTS)
        *term =
            (struct policy_term){amount_names[index], "each", model_amount_points(model, index, 1)};
    else if (cell < GENERAL_CELLS)
        describe_cell(model, cell / (TABLE_SIDE * TABLE_SIDE), cell, term);
    return index < AMOUNTS + GENERAL_CELLS;
}
