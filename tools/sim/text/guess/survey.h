/* What the first lines of a trace look like, taken as a string and taken as a table. */
#pragma once

#include "tools/sim/common/failure.h"
#include "tools/sim/text/syntax/row.h"

#define SURVEY_DISTINCT 64

/* The values of one column, or all the words of a string. */
struct values {
    size_t count;
    size_t decimals, hexes; /* hexes: those that cannot be decimal */
    size_t names;           /* like A or P3, whatever else they could be */
    size_t other_names;     /* those of them that are no number and no mark */
    size_t short_names;     /* those of them that have one letter, and at most two digits */
    size_t marks, kinds;    /* R and W; those, and the likes of L and S */
    size_t flags;           /* true and false, yes and no */
    size_t keys;            /* any other text that is no damaged number */
    uint32_t letters[2];    /* with which names start: a bit for each small one, and each capital */

    /* Of the numbers. Their values are taken as hexadecimal, which keeps their order. */
    bool starts_with_hex; /* such as 77f46; a word such as "bad" does not count */
    bool has_padding;     /* as in 007 */
    size_t prefixed;      /* with 0x */
    size_t round;         /* that end in 000, and as addresses would start a page */
    size_t sizes;         /* 1, 2, 4 and so on */
    size_t fewest_digits, most_digits;
    uint64_t least, most, last;
    size_t falls; /* how often one is less than the one before */

    size_t distinct; /* among the first values, up to SURVEY_DISTINCT */
    uint64_t seen[SURVEY_DISTINCT];
};

struct string_survey {
    struct values words;
    struct text first_word, last_word;
    size_t lines, single_lines;
    size_t grouped_lines;  /* with a number such as 12,345 */
    size_t even_marks;     /* R or W as the first, third or fifth word, and so on */
    size_t ranges, chains; /* fields such as 1-5; and such as 1-5-2 */
    size_t pairs;          /* brackets that hold two pages, as in (1,0) */
    size_t unpaired;       /* pages and brackets that are no such pair */
    bool has_commas;
};

struct table_survey {
    char cut;
    size_t rows;
    unsigned width;   /* the commonest */
    size_t full_rows; /* that have this width */
    unsigned most_width;
    struct text first_row; /* of that width */
    struct values columns[TRACE_MAX_COLUMNS];
};

/* The first lines of references, what is known besides, and what the surveys have found. */
struct sample {
    struct text lines;
    uint64_t first_line;
    struct text heading; /* the last line of words above them, or empty */
    struct text comment; /* the last comment above them, without its #, or empty */
    bool has_no_sizes;   /* a label or a mark says that the first line holds pages */
    const struct trace_options *options;
    struct failure *failure;
    struct string_survey string;
    struct table_survey table;
};

/* Fails, and names the sample's first line. */
#define sample_refuse(sample, format, ...)                                                         \
    fail_at((sample)->failure, (sample)->first_line, format LAYOUT_ADVICE, ##__VA_ARGS__)

/* These fill in the sample's `string` and its `table`. A table may be tried under several cuts. */
void survey_string(struct sample *sample);
void survey_table(struct sample *sample, char cut);

/* One stray "abc" among decimal numbers is more likely damage than a hexadecimal trace. */
bool values_are_hex(const struct values *values);

/* Whether they are names, such as A and P3. */
bool values_are_names(const struct values *values);

/* The --format that reads them as a string. */
const char *values_format(const struct values *values);

/* Whether they are written as addresses are: with letters, 0x, or zeros in front. */
bool values_look_like_addresses(const struct values *values);

/* Each of these allows for a damaged row, which the reader will then report by its line. */
bool values_are_kinds(const struct values *values);
bool values_are_numbers(const struct values *values);

/* Whether they only grow, as times and line numbers do. */
bool values_count_up(const struct values *values);

/* Whether they are a few values that recur, and are not the sizes of accesses. */
bool values_may_be_processes(const struct values *values);
