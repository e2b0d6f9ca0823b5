/* The state of a text trace that is being read, and the reading of one line of references. */
#pragma once

#include "tools/sim/text/syntax/row.h"
#include "tools/sim/trace/builder.h"

struct reader {
    struct builder *builder;
    const struct trace_options *options;
    struct failure *failure;
    struct layout layout;          /* its format is NULL until it is known */
    const struct format *notation; /* that the first line of a stored trace names, or NULL */
    uint64_t line_number;
    uint64_t end_line; /* of the closing -1, once there is one */
    uint64_t largest;  /* of the numbers read */

    /* What was passed over. */
    uint64_t comments, output_lines;
    uint64_t headings, heading_line;
    bool has_label;
    char heading[4097], comment[4097]; /* the last of each above the references */
};

/* Fails, and names the line that is being read. */
#define reader_fail(reader, ...) fail_at((reader)->failure, (reader)->line_number, __VA_ARGS__)

/* Adds the references of a line, which may be of any kind but a blank one or a comment. */
bool lines_read(struct reader *reader, struct text line);

/* The longest traces have one bare number a line, which needs no cutting. False for others. */
bool lines_read_plain(struct reader *reader, struct text line);
