/* The layout of a string: a trace with any number of references on a line. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* Settles the layout, unless the sample may be something else that was typed like a string. */
bool detect_string(struct layout *layout, const struct sample *sample);

/* The input of many a course's program opens with sizes, which look like pages. Fails if it may. */
bool detect_no_sizes(const struct sample *sample);
