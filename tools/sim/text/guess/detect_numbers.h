/* What the numbers of a trace mean. */
#pragma once

#include "tools/sim/text/guess/survey.h"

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
