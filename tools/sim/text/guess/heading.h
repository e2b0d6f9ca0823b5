/* The words above the first reference: titles, a label, or a row of names. */
#pragma once

#include "tools/sim/text/syntax/spelling.h"

/* Takes a label such as "Reference string:" off a line, if references follow it there. */
bool heading_take_label(struct text *line);

/* Whether a line is a title or a row of column names. `below` holds the lines after it. */
bool heading_is(struct text line, struct text below);

/* Takes "Pages:" off "Pages: 7", if the lines below hold one page each too. */
bool heading_take_lone_label(struct text *line, struct text below);

/* Where a line goes on after the "1)", "2." or "(a)" of a list's item; or NULL. */
const char *heading_after_item(struct text line);

/* Whether the line is just "page" or the like, so that references must come next. */
bool heading_is_one_column(struct text line);
