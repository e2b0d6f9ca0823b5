/* A table of short texts, printed as plain text, Markdown or LaTeX. */
#pragma once

#include <stdio.h>

#include "base/types.h"

enum style {
    STYLE_TEXT,
    STYLE_MARKDOWN,
    STYLE_LATEX,
};

/* Where tables and prose go, and how they are drawn. */
struct sheet {
    FILE *out;
    enum style style;
    bool is_across; /* a grid's rows become columns, in as many bands as a page's width needs */
};

struct grid_row {
    char **cells;
    size_t length;
    char *note; /* a line that goes under the row, or NULL */
};

/* All zeros is an empty grid. The first row holds the headings, and no row is longer. */
struct grid {
    struct grid_row *rows;
    size_t length;
};

void grid_start_row(struct grid *grid);

/* Starts a cell in the last row; or adds to the last cell, or to the last row's note. */
void grid_add(struct grid *grid, const char *format, ...) PRINTF_LIKE(2);
void grid_extend(struct grid *grid, const char *format, ...) PRINTF_LIKE(2);
void grid_note(struct grid *grid, const char *format, ...) PRINTF_LIKE(2);

void grid_print(const struct grid *grid, struct sheet sheet);
void grid_free(struct grid *grid);

/* Prints a line of prose, as a paragraph where the style needs that. */
void sheet_print(struct sheet sheet, const char *format, ...) PRINTF_LIKE(2);
