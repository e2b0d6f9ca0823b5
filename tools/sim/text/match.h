/* --match: reads any layout with a regular expression, whose groups are the columns. */
#pragma once

#include "tools/sim/text/lines.h"

/* The pages that these lines give, one on each line. The caller frees it. NULL if there is none. */
char *match_pages(const struct trace_options *options, struct text lines);

/* Reads a line of any kind. The layout must be known by the first one that gives a page. */
bool match_read(struct reader *reader, struct text line);
