/* The state of a text trace that is being read, and the reading of one line of references. */
#pragma once

#include "tools/sim/text/syntax/row.h"
#include "tools/sim/trace/builder.h"

/* What the comments of Faultline's own text have said; see marks.h. */
struct marks {
    const struct format *notation; /* that the first line names, or NULL */
    uint64_t page_size;            /* of the stored pages, or 0 */
    uint32_t counted;              /* the entries whose references are known */

    /* The part that has begun, and must end with a mark. Joined files are several parts. */
    struct {
        uint64_t line; /* 0 if there is none */
        uint32_t entries_before;
        bool is_recording, has_references;
    } part;
};

struct reader {
    struct builder *builder;
    const struct trace_options *options;
    struct failure *failure;
    struct layout layout; /* its format is NULL until it is known */
    struct marks marks;
    uint64_t line_number;
    uint64_t end_line; /* of the closing -1, once there is one */
    uint64_t largest;  /* of the numbers read */

    bool has_hash_column;             /* every row starts with #, which is no comment */
    char process[TRACE_MAX_NAME + 1]; /* the last that --match found */

    /* What was passed over. */
    uint64_t comments, output_lines, unmatched_lines, lines_matched_twice;
    uint64_t headings, heading_line;
    bool has_label;
    char heading[4097], comment[4097]; /* the last of each above the references */
};

/* Fails, and names the line that is being read. */
#define reader_fail(reader, ...) fail_at((reader)->failure, (reader)->line_number, __VA_ARGS__)

/* The same, where the line may be right and its layout unknown to us. */
#define reader_refuse(reader, format, ...) reader_fail(reader, format LAYOUT_ADVICE, ##__VA_ARGS__)

/* Each of these fails at a limit, or after a closing -1. */
bool lines_add_access(struct reader *reader, const struct access *access);
bool lines_add_tick(struct reader *reader);
bool lines_close_trace(struct reader *reader);

/* Adds the references of a line, which may be of any kind but a blank one or a comment. */
bool lines_read(struct reader *reader, struct text line);

/* The longest traces have one bare number a line, which needs no cutting. False for others. */
bool lines_read_plain(struct reader *reader, struct text line);
