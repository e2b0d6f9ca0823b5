/* How people spell one reference, and what they put between two. */
#pragma once

#include "tools/sim/text/syntax/format.h"
#include "tools/sim/trace/names.h"

struct access {
    uint64_t number;     /* a page or an address */
    struct text name;    /* the page as it is spelled, without its mark */
    struct text process; /* empty if none is named */
    uint64_t count;      /* of pages in a row */
    bool is_write;
};

enum kind {
    KIND_NONE,
    KIND_READ,
    KIND_WRITE
};

/* R, W, "read" or "write", as in a string; and all that a table's column may hold, such as S. */
enum kind spelling_mark(struct text word);
enum kind spelling_kind(struct text cell);

/* Reads a page or an address, with any mark of its kind: 3, 3w, W3 or 3*. */
bool spelling_read_page(const struct layout *layout, struct text word, struct access *access);

/* Whether the word is what a program saves in place of a number, such as NaN or 1.2E+07. */
bool spelling_is_lost(struct text word);

/* Whether the word is the -1 with which many programs' input ends. */
bool spelling_is_end(struct text word);

/* Takes the first word off a string. Dashes, arrows, "and" and a last full stop separate too. */
bool string_take_word(struct text *line, struct text *word);

/* The same, except that a word which opens a bracket is taken with all that the bracket holds. */
bool string_take_group(struct text *line, struct text *group);
