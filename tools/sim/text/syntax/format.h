/* The formats of traces, and the layout that says how to read one file. */
#pragma once

#include <regex.h>

#include "tools/sim/common/text.h"

#define TRACE_MAX_COLUMNS 64
#define DEFAULT_PAGE_SIZE 4096
#define LAST_32_BIT_PAGE  0xfffff
#define BASE_NAMES        0 /* in place of a base: pages have names */

/* Every refusal of a layout ends with this. */
#define LAYOUT_ADVICE                                                                              \
    "; for any other layout, --skip-lines N passes over lines at the top, and --match REGEX "      \
    "(with --columns) picks a reference out of each line"

/* What a column holds. */
enum role {
    ROLE_PAGE = 'g',
    ROLE_ADDRESS = 'a',
    ROLE_KIND = 'k', /* a read or a write */
    ROLE_PROCESS = 'p',
    ROLE_COUNT = 'c',  /* so many pages in a row */
    ROLE_NUMBER = 'n', /* a number that is not needed; it may be missing at the row's end */
    ROLE_UNUSED = '-',
};

/* As --columns spells them. The index is the role; NULL for any other letter. */
extern const char *const role_names[128];

enum format_id {
    FORMAT_DECIMAL,
    FORMAT_HEX,
    FORMAT_ADDRESS,
    FORMAT_NAMES,
    FORMAT_DIGITS,
    FORMAT_ADDRESS_RW,
    FORMAT_RW_FIRST,
    FORMAT_PIN,
    FORMAT_LACKEY,
    FORMAT_UCSD,
    FORMAT_DINERO,
    FORMAT_RW_DECIMAL,
    FORMAT_PAIRS,
    FORMAT_TABLE,
    FORMAT_ORACLE_GENERAL,
    FORMAT_COUNT,
};

struct format {
    const char *name;
    const char *description;
    unsigned base;       /* of its numbers */
    bool is_addresses;   /* or else pages */
    const char *columns; /* a role for each; NULL for a string, or if they vary */
    const char *example;
};

extern const struct format formats[FORMAT_COUNT];

/* How to read a trace. All zeros leaves everything to be detected. */
struct trace_options {
    const struct format *format;
    uint64_t page_size;
    unsigned base;
    char columns[TRACE_MAX_COLUMNS + 1]; /* a letter of `enum role` for each */
    const regex_t *match;                /* its groups are the columns */
    uint32_t skipped_lines;
    bool has_skip_lines; /* even if that was 0 */
};

/* How a line is cut into cells: at any separator, at one such as ',', or into bracketed pairs. */
#define CUT_LOOSELY    '\0'
#define CUT_INTO_PAIRS '('

static inline bool cut_is_delimiter(char cut)
{
    return cut != CUT_LOOSELY && cut != CUT_INTO_PAIRS;
}

/* All that the reader must know of a text file. */
struct layout {
    const struct format *format;
    char columns[TRACE_MAX_COLUMNS + 1]; /* empty for a string: any count of references a line */
    char cut;
    unsigned base;
    uint64_t page_size; /* 0 if the numbers are pages */

    bool has_digit_kinds;  /* 0 is a read, 1 a write and 2 a fetch */
    bool has_kinds_first;  /* in a string: "W 3", and not "3 W" */
    bool has_pages_r_w;    /* in a string: R and W are pages, as A and B are */
    bool takes_any_name;   /* and not just those like A and P3 */
    bool takes_0x;         /* although the base is 10 */
    bool has_spare_column; /* that no heading named, and that is passed over */
    bool has_other_output; /* it is Lackey's log, with whatever the program printed */
};

static inline bool layout_is(const struct layout *layout, enum format_id id)
{
    return layout->format == &formats[id];
}

/* A format's layout, as --base and --page-size change it. */
struct layout layout_of(const struct format *format, const struct trace_options *options);

/* Columns as --columns spells them, such as "process,-,page". */
struct column_list {
    char text[TRACE_MAX_COLUMNS * sizeof "process"];
};
struct column_list columns_spell(const char *columns);
