/* The line that tells the user how a trace was read. */
#pragma once

#include "tools/sim/trace/builder.h"

/* Adds to the summary of the builder's trace. */
void summary_add(const struct builder *builder, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds the counts of references and pages. `page_size` is 0 unless the file held addresses. */
void summary_add_counts(const struct builder *builder, uint64_t page_size);
