/* Works out how to read a text file from its first lines, or says which options would tell. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* False, with the sample's failure, if no layout fits or if two differ and both are likely. */
bool detect_layout(struct layout *layout, const struct sample *sample);

/* The parts of detect_layout(). */

enum meaning {
    MEANS_EITHER,
    MEANS_PAGES,
    MEANS_ADDRESSES
};

/*
 * Sets the layout's base and page size from the `values` of its pages or addresses, of which
 * `first` is one. `has_kinds`: each has an R or a W beside it, as addresses usually do.
 */
bool detect_numbers(struct layout *layout, const struct sample *sample, const struct values *values,
                    enum meaning meaning, bool has_kinds, struct text first);

/* Fails, and shows the first row under each likely reading with the option that gives it. */
bool detect_refuse_table(const struct sample *sample, const struct table_survey *table,
                         const struct values *words);

/* Settles the layout of a string, unless it may be something else that was typed like one. */
bool detect_string(struct layout *layout, const struct sample *sample,
                   const struct string_survey *survey);
