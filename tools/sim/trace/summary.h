/* The line that tells the user how a trace was read. */
#pragma once

#include "tools/sim/trace/builder.h"

/* Adds such as ", 3 ticks" to the trace's summary; or nothing, if the count is 0. */
void summary_add_count(struct trace *trace, const char *before, uint64_t count, const char *thing);

/* Adds the counts of references and pages. */
void summary_add_counts(const struct builder *builder);
