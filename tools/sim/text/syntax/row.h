/* One row of a table: its cells, and the reference that they make. */
#pragma once

#include "tools/sim/text/syntax/spelling.h"

struct row {
    struct text cells[TRACE_MAX_COLUMNS];
    unsigned width; /* without the empty cells at its end; may be more than `cells` holds */
};

/* `cut` is a layout's. Only a delimiter leaves cells that are empty, or that hold spaces. */
void row_cut(struct row *row, struct text line, char cut);

/* False if the line does not fit the layout's columns. */
bool row_read(const struct layout *layout, struct text line, struct access *access);

/* Reads one cell into an access, which starts with a count of 1 and nothing else. */
bool row_read_cell(const struct layout *layout, enum role role, struct text cell,
                   struct access *access);

/* Whether a row stands for a clock tick; and whether it is a closing -1. */
bool row_is_tick(struct text line);
bool row_is_end(struct text line);
