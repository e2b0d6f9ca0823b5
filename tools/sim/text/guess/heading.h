/* The words above the first reference: titles, a label, and the names of columns. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* Takes a label such as "Reference string:" off a line, if references follow it there. */
bool heading_take_label(struct text *line);

/* Whether a line is a title or a row of column names. `below` holds the lines after it. */
bool heading_is(struct text line, struct text below);

/*
 * Gives each column of a table its role in `columns`, if the sample's heading or its last comment
 * names them all, and one as the page or the address.
 */
bool heading_name_columns(const struct sample *sample, char *columns);

/* The delimiter, such as a comma, that cuts the line into most cells; or CUT_LOOSELY. */
char heading_delimiter(struct text line);

/* Takes "Pages:" off "Pages: 7", if the lines below hold one page each too. */
bool heading_take_lone_label(struct text *line, struct text below);

/* Where a line goes on after the "1)", "2." or "(a)" of a list's item; or NULL. */
const char *heading_after_item(struct text line);

/* Whether the line is just "page" or the like, so that references must come next. */
bool heading_is_one_column(struct text line);
