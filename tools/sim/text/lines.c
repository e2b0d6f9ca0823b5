/* Turns the lines of a string, a table or a log into references. */
#include "tools/sim/text/lines.h"

#include <ctype.h>

#include "tools/sim/text/syntax/lackey.h"

static const char *advice_for(const struct reader *reader, struct text culprit)
{
    const struct layout *layout = &reader->layout;
    uint64_t number;
    size_t digits = 0;

    while (digits < text_length(culprit) && isdigit((unsigned char)culprit.start[digits]))
        digits++;
    if (digits == text_length(culprit) && digits > 19)
        return "; give --format digits if each digit is a page";
    if (layout->base == 10 && !layout->columns[0] && text_to_number(culprit, 16, &number))
        return "; give --format hex if the numbers are hexadecimal";
    if (layout->base == BASE_NAMES && !layout->takes_any_name)
        return "; with --format names, any word is a page";
    return reader->options->format ? "" : "; --format or --columns names another";
}

static bool refuse(struct reader *reader, struct text culprit)
{
    const struct layout *layout = &reader->layout;
    const char *values = layout->base == BASE_NAMES ? "names"
                         : layout->page_size        ? "addresses of up to 64 bits"
                                                    : "page numbers of up to 64 bits";

    if (layout_is(layout, FORMAT_TABLE))
        return reader_refuse(reader, "'%s' does not fit the columns %s (%s%s)",
                             text_excerpt(culprit).text, columns_spell(layout->columns).text,
                             values,
                             layout->base == BASE_NAMES ? ""
                             : layout->base == 10       ? ", in --base 10"
                                                        : ", in --base 16");
    return reader_refuse(reader, "'%s' does not fit the format %s (%s, as in '%s')%s",
                         text_excerpt(culprit).text, layout->format->name, values,
                         layout->format->example, advice_for(reader, culprit));
}

static bool check_limit(struct reader *reader, const char *limit)
{
    return !limit || reader_fail(reader, "%s", limit);
}

static inline bool is_open(struct reader *reader)
{
    return !reader->end_line || fail_at(reader->failure, reader->end_line,
                                        "-1 ends a trace, but more follows it" LAYOUT_ADVICE);
}

static inline uint64_t page_of(struct reader *reader, uint64_t number)
{
    uint64_t size = reader->layout.page_size;

    if (number > reader->largest)
        reader->largest = number;
    return !size ? number : size & (size - 1) ? number / size : number >> __builtin_ctzll(size);
}

static inline bool add_number(struct reader *reader, uint64_t number, bool is_write)
{
    return is_open(reader) &&
           check_limit(reader, builder_add(reader->builder, page_of(reader, number), is_write));
}

bool lines_add_access(struct reader *reader, const struct access *access)
{
    struct builder *builder = reader->builder;
    bool has_name = reader->layout.base == BASE_NAMES;
    uint64_t page = has_name ? names_add(&builder->trace->page_names, access->name)
                             : page_of(reader, access->number);
    const char *limit = NULL;

    if (text_length(access->process))
        limit = builder_set_process(builder, access->process);
    if (access->count > 1 && (has_name || page + (access->count - 1) < page))
        limit = "a count needs numbered pages, and must end within 64 bits";
    for (uint64_t i = 0; i < access->count && !limit; i++)
        limit = builder_add(builder, page + i, access->is_write);
    return is_open(reader) && check_limit(reader, limit);
}

bool lines_add_tick(struct reader *reader)
{
    return is_open(reader) && check_limit(reader, builder_add_tick(reader->builder));
}

bool lines_close_trace(struct reader *reader)
{
    if (!is_open(reader))
        return false;
    reader->end_line = reader->line_number;
    return true;
}

/* Each character is a page. A mark may follow a digit, as in 701w2. */
static bool read_digits(struct reader *reader, struct text word)
{
    for (const char *c = word.start; c < word.end;) {
        struct text page = {c, c + 1};
        struct access access = {.count = 1};

        if (page.end < word.end &&
            (*page.end == '*' || (reader->layout.base != BASE_NAMES &&
                                  spelling_mark((struct text){page.end, page.end + 1}))))
            page.end++;
        if (!spelling_read_page(&reader->layout, page, &access))
            return refuse(reader, word);
        if (!lines_add_access(reader, &access))
            return false;
        c = page.end;
    }
    return true;
}

/* The kind that a word of a string stands for by itself: W, "write", (W) or *. */
static enum kind mark_of(const struct layout *layout, struct text word, struct text line)
{
    if (text_length(word) == 1 && *word.start == '*')
        return word.start > line.start && word.start[-1] != ' ' ? KIND_WRITE : KIND_NONE;

    bool is_in_brackets =
        word.start > line.start && word.end < line.end && word.start[-1] == '(' && *word.end == ')';
    return layout->has_pages_r_w && text_length(word) == 1 && !is_in_brackets ? KIND_NONE
                                                                              : spelling_mark(word);
}

static bool read_reference(struct reader *reader, struct text word, bool is_write)
{
    const struct layout *layout = &reader->layout;
    struct access access = {.count = 1};

    if (layout_is(layout, FORMAT_DIGITS))
        return read_digits(reader, word);
    if (!layout->columns[0] && layout->base != BASE_NAMES &&
        text_to_number(word, layout->base, &access.number))
        return add_number(reader, access.number, is_write);
    if (!(layout->columns[0] ? row_read(layout, word, &access)
                             : spelling_read_page(layout, word, &access)))
        return refuse(reader, word);
    access.is_write |= is_write;
    return lines_add_access(reader, &access);
}

static bool read_string(struct reader *reader, struct text line)
{
    const struct layout *layout = &reader->layout;
    struct trace *trace = reader->builder->trace;
    bool (*take)(struct text *, struct text *) =
        layout->cut == CUT_INTO_PAIRS ? string_take_group : string_take_word;
    enum kind waiting = KIND_NONE; /* for the page that follows it */
    bool is_after_page = false, is_read = true;
    struct text rest = line, word;
    size_t words = 0;

    for (; is_read && take(&rest, &word); words++) {
        bool is_digit = isdigit((unsigned char)*word.start), is_page = false;
        enum kind kind = is_digit ? KIND_NONE : mark_of(layout, word, line);

        if (kind && layout->has_kinds_first && !waiting) {
            waiting = kind;
        } else if (kind && is_after_page) {
            trace->references[trace->length - 1] |= kind == KIND_WRITE;
        } else if (kind) {
            return refuse(reader, word);
        } else if (!is_digit && text_is(word, "tick")) {
            is_read = lines_add_tick(reader);
        } else if (!is_digit && spelling_is_end(word)) {
            is_read = lines_close_trace(reader);
        } else {
            is_read = is_page = read_reference(reader, word, waiting == KIND_WRITE);
            waiting = KIND_NONE;
        }
        is_after_page = is_page;
    }
    return is_read && ((words && !waiting) || refuse(reader, line));
}

static inline bool add_row(struct reader *reader, const struct access *access)
{
    if (access->count == 1 && !access->process.start && reader->layout.base != BASE_NAMES)
        return add_number(reader, access->number, access->is_write);
    return lines_add_access(reader, access);
}

bool lines_read_plain(struct reader *reader, struct text line)
{
    const struct layout *layout = &reader->layout;
    uint64_t number;

    return !layout->columns[0] && layout->base != BASE_NAMES && !layout_is(layout, FORMAT_DIGITS) &&
           text_to_number(line, layout->base, &number) && add_number(reader, number, false);
}

bool lines_read(struct reader *reader, struct text line)
{
    const struct layout *layout = &reader->layout;
    struct access access;

    if (layout->has_other_output) {
        enum log_line kind = lackey_read_line(line, &access);

        reader->output_lines += kind == LOG_OUTPUT;
        return kind == LOG_REFERENCE ? add_row(reader, &access)
                                     : kind == LOG_OUTPUT || refuse(reader, line);
    }
    if (!layout->columns[0] || layout->cut == CUT_INTO_PAIRS)
        return read_string(reader, line);
    if (row_read(layout, line, &access))
        return add_row(reader, &access);
    if (row_is_tick(line))
        return lines_add_tick(reader);
    return row_is_end(line) ? lines_close_trace(reader) : refuse(reader, line);
}
