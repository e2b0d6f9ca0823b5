/* Reads text from top to bottom. Every line is references, a comment, a heading or an error. */
#include "tools/sim/text/reader.h"

#include "tools/sim/text/guess/detect.h"
#include "tools/sim/text/guess/heading.h"
#include "tools/sim/text/lines.h"
#include "tools/sim/text/notes.h"
#include "tools/sim/text/syntax/lackey.h"

#define MAX_LINES        1000000000u
#define MAX_LINE_SIZE    ((size_t)16 << 20)
#define BLOCK_SIZE       ((size_t)1 << 20)
#define RECORDED_MARK    "faultline-trace"
#define RECORDED_VERSION 1
#define MAX_HEADINGS     8 /* a few lines of title, and a row of column names */

static void keep(char *copy, size_t size, struct text text)
{
    snprintf(copy, size, "%.*s", (int)text_length(text), text.start);
}

static bool check_version(struct reader *reader, struct text *comment, const char *what,
                          unsigned known)
{
    struct text field;
    uint64_t version;

    return (text_take_field(comment, &field) && text_to_number(field, 10, &version) &&
            version == known) ||
           reader_fail(reader,
                       "a %s trace of version '%s', but this Faultline reads version %u only", what,
                       text_excerpt(field).text, known);
}

/* What `convert` wrote says whether its pages are decimal, hex or names, so nothing is guessed. */
static bool read_notation(struct reader *reader, struct text comment)
{
    struct text field;

    if (!check_version(reader, &comment, "converted", CONVERTED_VERSION))
        return false;
    text_take_field(&comment, &field);
    for (const struct format *format = formats; format <= &formats[FORMAT_NAMES]; format++)
        if (text_is(field, format->name) && !reader->layout.format)
            reader->notation = format;
    return true;
}

/* A blank line or a comment. Stored traces may have been joined, so any can name a version. */
static bool pass_over(struct reader *reader, struct text line)
{
    const char *mark = memchr(line.start, '#', text_length(line));
    struct text comment = {mark ? mark + 1 : line.start, line.end}, field;

    if (text_is_empty(line))
        return true;
    reader->comments++;
    if (!reader->layout.format)
        keep(reader->comment, sizeof reader->comment, comment);
    if (!text_take_field(&comment, &field))
        return true;
    if (text_is(field, CONVERTED_MARK))
        return read_notation(reader, comment);
    if (!text_is(field, RECORDED_MARK))
        return true;
    if (!reader->layout.format)
        reader->notation = &formats[FORMAT_ADDRESS_RW];
    return check_version(reader, &comment, "recorded", RECORDED_VERSION);
}

static bool find_layout(struct reader *reader, struct text lines)
{
    struct trace_options options = *reader->options;
    struct sample sample = {.lines = lines,
                            .first_line = reader->line_number,
                            .heading = text_of(reader->heading),
                            .comment = text_of(reader->comment),
                            .options = &options,
                            .failure = reader->failure};
    const struct format *notation = options.format || options.columns[0] ? NULL : reader->notation;

    if (notation && (notation->columns || text_contains(sample.heading, "kind"))) {
        options.format = notation;
        if (!notation->columns)
            snprintf(options.columns, sizeof options.columns, "%s",
                     text_contains(sample.heading, "process") ? "pgk" : "gk");
    }
    if (!detect_layout(&reader->layout, &sample))
        return false;
    reader->builder->trace->base = reader->layout.base == 16 ? 16 : 10;
    return true;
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
           reader_fail(reader,
                       "ambiguous: '%s' may count the pages, or give the first; put # before it if "
                       "it is a count, or give --format decimal if it is a page",
                       text_excerpt(whole).text);
}

/* A line with no reference above it. `rest` is what follows it in its block. */
static bool read_opening_line(struct reader *reader, struct text line, struct text rest)
{
    const struct format *format = reader->options->format;
    bool may_be_words = format == &formats[FORMAT_NAMES] || format == &formats[FORMAT_DIGITS];

    if (text_is_blank(line))
        return pass_over(reader, line);
    reader->has_label = !reader->notation && heading_take_label(&line);
    if (!reader->has_label && !reader->notation && !take_lone_label(reader, &line, rest))
        return false;
    if (reader->has_label && text_starts_with(line, "**"))
        line.start += 2; /* the label was in bold type */

    /* Where any word can be a page, only a label or a column's name is known not to be one. */
    struct text words = text_trim(line);
    bool may_be_heading = !may_be_words || words.end[-1] == ':' || text_is(words, "page") ||
                          (reader->options->columns[0] && !reader->headings);
    bool is_row =
        reader->headings && (reader->notation || heading_is_one_column(text_of(reader->heading)));
    if (!reader->has_label && may_be_heading && !is_row && heading_is(line, rest)) {
        /* So many are more likely to be the data, in a form that is not known. */
        if (reader->headings++ == MAX_HEADINGS)
            return reader_fail(
                reader,
                "'%s' is not a reference, nor are the %d lines above it; put # before each line of "
                "a title, or give --format names if each word is a page",
                text_excerpt(line).text, MAX_HEADINGS);
        reader->heading_line = reader->line_number;
        keep(reader->heading, sizeof reader->heading, line);
        return true;
    }
    return find_layout(reader, (struct text){line.start, rest.end}) && lines_read(reader, line);
}

static bool read_line(struct reader *reader, struct text line, struct text rest)
{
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
        reader->builder->trace->base = 16;
    }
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

static bool read_lines(struct reader *reader, struct stream *stream)
{
    struct text block, line;

    while (read_block(stream, reader->line_number + 1, &block)) {
        if (!reader->layout.format)
            look_for_log(reader, block);
        while (text_take_line(&block, &line)) {
            reader->line_number++;
            if (!read_line(reader, line, block))
                return false;
        }
        if (reader->line_number > MAX_LINES)
            return fail(reader->failure, "more than the limit of 1,000,000,000 lines");
    }
    return !failed(reader->failure);
}

bool reader_read(struct builder *builder, struct stream *stream,
                 const struct trace_options *options)
{
    struct reader reader = {.builder = builder, .options = options, .failure = stream->failure};

    if (!read_lines(&reader, stream))
        return false;
    if (!builder->trace->pages && reader.headings)
        return fail_at(reader.failure, reader.heading_line,
                       "'%s' is not a reference, and none follows: the trace is empty. With "
                       "--format names each word is a page, and with --format digits each letter",
                       text_excerpt(text_of(reader.heading)).text);
    if (builder->trace->pages)
        notes_write(&reader);
    return true;
}
