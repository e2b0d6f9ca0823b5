/* Reads text from top to bottom. Every line is references, a comment, a heading or an error. */
#include "tools/sim/text/reader.h"

#include "tools/sim/text/guess/detect.h"
#include "tools/sim/text/guess/heading.h"
#include "tools/sim/text/lines.h"
#include "tools/sim/text/marks.h"
#include "tools/sim/text/match.h"
#include "tools/sim/text/notes.h"
#include "tools/sim/text/syntax/lackey.h"

#define MAX_LINES     1000000000u
#define MAX_LINE_SIZE ((size_t)16 << 20)
#define BLOCK_SIZE    ((size_t)1 << 20)
#define MAX_HEADINGS  8 /* a few lines of title, and a row of column names */

static void keep(char *copy, size_t size, struct text text)
{
    snprintf(copy, size, "%.*s", (int)text_length(text), text.start);
}

/* A blank line or a comment. */
static bool pass_over(struct reader *reader, struct text line)
{
    const char *mark = memchr(line.start, '#', text_length(line));
    struct text comment = {mark ? mark + 1 : line.start, line.end};

    if (text_is_empty(line))
        return true;
    reader->comments++;
    if (!reader->layout.format)
        keep(reader->comment, sizeof reader->comment, comment);
    return marks_read(reader, comment);
}

/* Faultline's own text names its notation and its columns, unless the user overrides them. */
static void follow_notation(const struct reader *reader, struct trace_options *options)
{
    const struct format *notation = reader->marks.notation;
    struct text heading = text_of(reader->heading);

    if (!notation || options->format || options->columns[0] ||
        !(notation->columns || text_contains(heading, "kind")))
        return;
    options->format = notation;
    if (!notation->columns)
        APPEND(options->columns, text_contains(heading, "process") ? "pgk" : "gk");
}

/* Stored pages of a known size can be joined into larger ones, but not split. */
static bool settle_page_size(struct reader *reader)
{
    struct layout *layout = &reader->layout;
    struct trace *trace = reader->builder->trace;
    uint64_t stored = layout->base == BASE_NAMES ? 0 : reader->marks.page_size;
    uint64_t joined =
        stored ? trace_pages_to_join(stored, reader->options->page_size, reader->failure) : 1;

    trace->base = layout->base == 16 ? 16 : 10;
    trace->page_size = layout->page_size ? layout->page_size : stored * joined;
    if (!layout->page_size && joined > 1)
        layout->page_size = joined;
    return joined > 0;
}

static bool find_layout(struct reader *reader, struct text lines, struct trace_options options)
{
    struct sample sample = {.lines = lines,
                            .first_line = reader->line_number,
                            .heading = text_of(reader->heading),
                            .comment = text_of(reader->comment),
                            .has_no_sizes =
                                reader->has_label || reader->marks.notation || options.match,
                            .options = &options,
                            .failure = reader->failure};

    follow_notation(reader, &options);
    return detect_layout(&reader->layout, &sample) && settle_page_size(reader);
}

/* The pages that --match finds are judged as a table of one column. */
static bool read_matched_line(struct reader *reader, struct text line, struct text rest)
{
    struct trace_options options = *reader->options;
    char *pages = reader->layout.format ? NULL : match_pages(&options, line);

    if (pages) {
        free(pages);
        pages = match_pages(&options, (struct text){line.start, rest.end});
        snprintf(options.columns, 2, "%s", strpbrk(reader->options->columns, "ga"));

        bool is_known = find_layout(reader, text_of(pages), options);
        free(pages);
        if (!is_known)
            return false;
    }
    return match_read(reader, line) &&
           (!text_starts_with(line, "# ") ||
            marks_read(reader, (struct text){line.start + 1, line.end}));
}

/* In "Pages: 7" above a column, 7 may be the first page or the number of pages. */
static bool take_lone_label(struct reader *reader, struct text *line, struct text rest)
{
    const struct trace_options *options = reader->options;
    struct text whole = *line;
    uint64_t number;

    reader->has_label = heading_take_lone_label(line, rest);
    return !reader->has_label || options->format || options->base ||
           !text_to_number(text_trim(*line), 10, &number) ||
           reader_refuse(
               reader,
               "ambiguous: '%s' may count the pages, or give the first; give --skip-lines %" PRIu64
               " if "
               "it is a count, or --format decimal if it is a page",
               text_excerpt(whole).text, reader->line_number);
}

/* A line with no reference above it. `rest` is what follows it in its block. */
static bool read_opening_line(struct reader *reader, struct text line, struct text rest)
{
    const struct format *format = reader->options->format;
    bool may_be_words = format == &formats[FORMAT_NAMES] || format == &formats[FORMAT_DIGITS];

    if (text_is_blank(line))
        return pass_over(reader, line);
    reader->has_label = !reader->marks.notation && heading_take_label(&line);
    if (!reader->has_label && !reader->marks.notation && !take_lone_label(reader, &line, rest))
        return false;
    if (reader->has_label && text_starts_with(line, "**"))
        line.start += 2; /* the label was in bold type */

    /* Where any word can be a page, only a label or a column's name is known not to be one. */
    struct text words = text_trim(line);
    bool may_be_heading = !may_be_words || words.end[-1] == ':' || text_is(words, "page") ||
                          (reader->options->columns[0] && !reader->headings);
    bool is_row = reader->headings &&
                  (reader->marks.notation || heading_is_one_column(text_of(reader->heading)));
    if (!reader->has_label && may_be_heading && !is_row && heading_is(line, rest)) {
        /* So many are more likely to be the data, in a form that is not known. */
        if (reader->headings++ == MAX_HEADINGS)
            return reader_refuse(
                reader,
                "'%s' is not a reference, nor are the %d lines above it; put # before each line of "
                "a title, or give --format names if each word is a page",
                text_excerpt(line).text, MAX_HEADINGS);
        reader->heading_line = reader->line_number;
        keep(reader->heading, sizeof reader->heading, line);
        return true;
    }
    return find_layout(reader, (struct text){line.start, rest.end}, *reader->options) &&
           lines_read(reader, line);
}

static bool read_line(struct reader *reader, struct text line, struct text rest)
{
    if (reader->options->match)
        return read_matched_line(reader, line, rest);
    if (!reader->layout.format)
        return read_opening_line(reader, line, rest);
    if (lines_read_plain(reader, line))
        return true;
    if (failed(reader->failure))
        return false;
    /* In a log even a line that starts like a comment may end with a reference. */
    if (text_is_blank(line) && !(reader->layout.has_other_output && text_starts_with(line, "*")))
        return pass_over(reader, line);
    if (reader->headings && text_equals(text_trim(line), text_trim(text_of(reader->heading)))) {
        reader->comments++; /* joined files repeat it */
        return true;
    }
    return lines_read(reader, line);
}

/* Lackey's log is known as a whole, since anything at all may come before its first reference. */
static void look_for_log(struct reader *reader, struct text block)
{
    const struct format *lackey = &formats[FORMAT_LACKEY], *format = reader->options->format;

    if ((!format || format == lackey) && !reader->options->columns[0] && lackey_is_log(block)) {
        reader->layout = layout_of(lackey, reader->options);
        reader->layout.has_other_output = true;
        settle_page_size(reader);
    }
}

/* If --columns passes over the first column and every row starts with #, that is the column. */
static void look_for_hash_column(struct reader *reader, struct text block)
{
    struct text line;

    reader->has_hash_column = reader->options->columns[0] == ROLE_UNUSED && !reader->options->match;
    while (reader->has_hash_column && text_take_line(&block, &line))
        reader->has_hash_column = text_is_empty(line) || *text_trim(line).start == '#';
}

/* The block is the stream's own buffer, which may be changed. */
static void disarm_hashes(struct text block)
{
    struct text line;

    while (text_take_line(&block, &line))
        if (text_starts_with(line = text_trim(line), "#"))
            *(char *)line.start = TEXT_PLAIN_HASH;
}

/* The length of the whole lines among these bytes. A CR in the last place may be half a CR LF. */
static size_t whole_lines(const char *bytes, size_t length)
{
    if (bytes[length - 1] == '\r')
        length--;
    while (length && !text_is_line_end(bytes[length - 1]))
        length--;
    return length;
}

/*
 * Consumes about a mebibyte of whole lines, which stay valid until the stream is next used.
 * False at the end and on a failure, such as a line that is too long; that is line `next_line`.
 */
static bool read_block(struct stream *stream, uint64_t next_line, struct text *block)
{
    size_t length = 0;

    for (size_t wanted = BLOCK_SIZE; !length; wanted *= 2) {
        size_t waiting = stream_peek(stream, wanted);

        if (!waiting || failed(stream->failure))
            return false;
        length = stream->ended ? waiting : whole_lines(stream_bytes(stream), waiting);

        /* Only the first line can have made the block grow. */
        struct text rest = {stream_bytes(stream), stream_bytes(stream) + waiting}, first;
        if (text_take_line(&rest, &first) && text_length(first) > MAX_LINE_SIZE)
            return fail_at(stream->failure, next_line, "longer than the limit of %zu MiB",
                           MAX_LINE_SIZE >> 20);
    }
    *block = (struct text){stream_bytes(stream), stream_bytes(stream) + length};
    stream_skip(stream, length);
    return true;
}

/* A last line that was cut in two is no fault of the layout. */
static bool blame_the_cut(struct reader *reader, struct text line, struct text rest)
{
    if (reader->marks.part.line && line.end == rest.end) {
        *reader->failure = (struct failure){0};
        marks_check_end(reader);
    }
    return false;
}

static bool read_lines(struct reader *reader, struct stream *stream)
{
    struct text block, line;

    while (read_block(stream, reader->line_number + 1, &block)) {
        while (reader->line_number < reader->options->skipped_lines &&
               text_take_line(&block, &line))
            reader->line_number++;
        if (!reader->layout.format) {
            look_for_log(reader, block);
            look_for_hash_column(reader, block);
        }
        if (reader->has_hash_column)
            disarm_hashes(block);
        while (text_take_line(&block, &line)) {
            reader->line_number++;
            if (!read_line(reader, line, block))
                return blame_the_cut(reader, line, block);
        }
        if (reader->line_number > MAX_LINES)
            return fail(reader->failure, "more than the limit of 1,000,000,000 lines");
    }
    return !failed(reader->failure) && marks_check_end(reader);
}

/* True if there is nothing to say but that the trace is empty. */
static bool explain_emptiness(struct reader *reader)
{
    if (reader->unmatched_lines)
        return fail(reader->failure, "the trace is empty: --match finds a page in no line");
    if (reader->headings)
        return fail_at(reader->failure, reader->heading_line,
                       "'%s' is not a reference, and none follows: the trace is empty. With "
                       "--format names each word is a page, and with --format digits each "
                       "letter" LAYOUT_ADVICE,
                       text_excerpt(text_of(reader->heading)).text);
    if (reader->comments)
        return fail(reader->failure,
                    "the trace is empty: every line is a comment. If # is the first column of each "
                    "row, name the columns, as in --columns=-,kind,address" LAYOUT_ADVICE);
    return !reader->options->skipped_lines ||
           fail(reader->failure, "the trace is empty: --skip-lines %u leaves no reference",
                reader->options->skipped_lines);
}

bool reader_read(struct builder *builder, struct stream *stream,
                 const struct trace_options *options)
{
    struct reader reader = {.builder = builder, .options = options, .failure = stream->failure};

    if (!read_lines(&reader, stream))
        return false;
    if (!builder->trace->pages)
        return explain_emptiness(&reader);
    marks_finish(&reader);
    notes_write(&reader);
    return true;
}
