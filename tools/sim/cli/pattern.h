/* The regular expression of --match. */
#pragma once

#include "tools/sim/common/failure.h"
#include "tools/sim/text/syntax/format.h"

/* It must have a group for each column. If none is named, its only group becomes the page. */
bool pattern_compile(regex_t *pattern, const char *text, char *columns, struct failure *failure);
