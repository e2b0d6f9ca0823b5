/* What a heading says of a table's columns. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/*
 * Gives each column of a table its role in `columns`, if the sample's heading or its last comment
 * names them all, and one as the page or the address.
 */
bool columns_from_heading(const struct sample *sample, char *columns);

/* The delimiter, such as a comma, that cuts the line into most cells; or CUT_LOOSELY. */
char columns_delimiter(struct text line);
