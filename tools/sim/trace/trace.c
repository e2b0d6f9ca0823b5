/* Opens a trace and hands it to the reader of its kind; and finds pages by their names. */
#include "tools/sim/trace/trace.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "tools/sim/text/reader.h"
#include "tools/sim/text/syntax/spelling.h"
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/oracle_general.h"
#include "tools/sim/trace/packed.h"
#include "tools/sim/trace/summary.h"

static bool read_binary(struct builder *builder, struct stream *stream, const char *name,
                        bool (*read)(struct builder *, struct stream *),
                        const struct trace_options *options)
{
    if (options->columns[0] || options->base ||
        (options->page_size && options->page_size != DEFAULT_PAGE_SIZE))
        return fail(stream->failure,
                    "a trace in the format %s holds pages, so --columns, --base and --page-size "
                    "do not apply to it",
                    name);
    if (!read(builder, stream))
        return false;
    summary_add(builder, "format %s", name);
    summary_add_counts(builder, 0);
    if (options->page_size)
        summary_add(builder, "; --page-size does not apply to page numbers");
    if (options->format && strcmp(options->format->name, name) != 0)
        summary_add(builder, "; --format does not apply to it");
    return true;
}

static bool read_file(struct builder *builder, FILE *file, const char *path,
                      const struct trace_options *options, struct failure *failure)
{
    const struct format *format = options->format, *oracle = &formats[FORMAT_ORACLE];
    struct stream *stream = stream_decompress(stream_from_file(file, failure));
    bool is_read;

    builder->trace->base = 10;
    if (stream_starts_with(stream, FLTRACE_MAGIC, strlen(FLTRACE_MAGIC))) {
        is_read = read_binary(builder, stream, "fltrace", fltrace_read, options);
    } else if (format ? format == oracle : oracle_is_named(path, stream)) {
        is_read = read_binary(builder, stream, oracle->name, oracle_read, options);
    } else if (stream_starts_with(stream, PACKED_MAGIC, strlen(PACKED_MAGIC))) {
        is_read = read_binary(builder, stream, "packed", packed_read, options);
    } else if (options->columns[0] && format &&
               (format->columns || format == &formats[FORMAT_DIGITS])) {
        is_read = fail(failure, "give --columns or --format %s, not both", format->name);
    } else {
        stream = stream_decode(stream);
        is_read = reader_read(builder, stream, options);
    }
    stream_close(stream);
    return is_read &&
           (builder->trace->pages || fail(failure, "the trace is empty: it holds no references"));
}

bool trace_load_into(struct builder *builder, const char *path, const struct trace_options *options,
                     struct failure *failure)
{
    bool is_stdin = !strcmp(path, "-");
    FILE *file = is_stdin ? stdin : fopen(path, "rb");
    struct failure cause = {0};

    if (!file)
        return fail(failure, "cannot read %s: %s", path, strerror(errno));

    bool is_read = read_file(builder, file, path, options, &cause);
    fclose(file);
    return is_read || fail(failure, "%s: %s", is_stdin ? "standard input" : path, cause.text);
}

static bool finish(struct builder *builder, bool is_read)
{
    if (is_read)
        builder_finish(builder);
    else
        builder_abandon(builder);
    return is_read;
}

bool trace_read(struct trace *trace, FILE *file, const struct trace_options *options,
                struct failure *failure)
{
    struct builder builder = {.trace = trace};

    *trace = (struct trace){0};
    return finish(&builder, read_file(&builder, file, "", options, failure));
}

bool trace_load(struct trace *trace, const char *path, const struct trace_options *options,
                struct failure *failure)
{
    struct builder builder = {.trace = trace};

    *trace = (struct trace){0};
    return finish(&builder, trace_load_into(&builder, path, options, failure));
}

bool trace_parse(struct trace *trace, const char *text, const struct trace_options *options,
                 struct failure *failure)
{
    FILE *file = fmemopen((char *)text, strlen(text), "r");

    if (!file)
        return fail(failure, "cannot read the references: %s", strerror(errno));

    bool is_read = trace_read(trace, file, options, failure);
    fclose(file);
    return is_read;
}

struct page_name trace_page_name(const struct trace *trace, uint32_t page)
{
    const char *label = trace->processes[trace->process_of[page]].label;
    struct page_name name;
    size_t length = sprintf(name.text, "%s%s", label, *label ? "/" : "");

    if (trace->own_names)
        snprintf(name.text + length, sizeof name.text - length, "%s",
                 trace->own_names[page] ? trace->own_names[page] : "");
    else
        snprintf(name.text + length, sizeof name.text - length,
                 trace->base == 16 ? "%" PRIx64 : "%" PRIu64, trace->own_numbers[page]);
    return name;
}

/* Takes "P1/" off a name, and makes that process the builder's. */
static bool take_process(struct builder *builder, struct text *name, struct failure *failure)
{
    const struct names *labels = &builder->trace->labels;

    for (uint32_t i = 0; i < labels->count; i++) {
        size_t length = strlen(labels->list[i]);

        if (text_starts_with(*name, labels->list[i]) && name->start[length] == '/') {
            name->start += length + 1;
            builder->process = i;
            return true;
        }
    }
    return labels->count <= 1 ||
           fail(failure, "'%s' names no process of the trace; write a page as in %s/%s",
                text_excerpt(*name).text, labels->list[0],
                builder->trace->page_names.count ? "A" : "7");
}

static bool refer_to(struct builder *builder, const char *typed, struct failure *failure)
{
    struct trace *trace = builder->trace;
    struct text name = text_of(typed);
    uint64_t number = 0;

    if (!take_process(builder, &name, failure))
        return false;
    if (trace->page_names.count && name_is_valid(name))
        number = names_add(&trace->page_names, name);
    else if (trace->page_names.count ||
             !text_to_number(name, text_starts_with(name, "0x") ? 16 : trace->base, &number))
        return fail(failure, "'%.40s' is no page: those of the trace are %s", typed,
                    trace->page_names.count ? "names"
                    : trace->base == 16     ? "hexadecimal numbers"
                                            : "decimal numbers");

    const char *limit = builder_add(builder, number, false);
    return !limit || fail(failure, "%s", limit);
}

bool trace_find_pages(struct trace *trace, const char *const *names, size_t count, uint32_t *pages,
                      struct failure *failure)
{
    struct builder builder = {.trace = trace};
    uint32_t length = trace->length, referenced = trace->pages;
    size_t found = 0;

    if (!count)
        return true;

    /* A reference to each is added for a moment, and so gets the page's compact number. */
    builder_reopen(&builder);
    while (found < count && refer_to(&builder, names[found], failure))
        found++;
    builder_finish(&builder);
    for (size_t i = 0; i < found; i++)
        pages[i] = reference_page(trace->references[length + i]);
    trace->added_pages = trace->pages - referenced;
    trace->pages = referenced;
    trace->length = length;
    return found == count;
}

uint32_t trace_written_pages(const struct trace *trace)
{
    bool *is_written = allocate(trace->span, sizeof *is_written);
    uint32_t count = 0;

    for (uint32_t i = 0; i < trace->length; i++)
        is_written[reference_page(trace->references[i])] |=
            reference_is_write(trace->references[i]);
    for (uint32_t page = 0; page < trace->span; page++)
        count += is_written[page];
    free(is_written);
    return count;
}

void trace_free(struct trace *trace)
{
    free(trace->references);
    free(trace->own_numbers);
    free(trace->processes);
    free(trace->process_of);
    free(trace->ticks);
    free(trace->own_names);
    names_free(&trace->labels);
    names_free(&trace->page_names);
    *trace = (struct trace){0};
}
