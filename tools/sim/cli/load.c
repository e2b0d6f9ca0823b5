/* Opens a trace, and hands it to the reader of its kind. */
#include "tools/sim/cli/load.h"

#include <errno.h>

#include "tools/sim/text/decode.h"
#include "tools/sim/text/reader.h"
#include "tools/sim/trace/decompress.h"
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
    APPEND(builder->trace->summary, "format %s", name);
    summary_add_counts(builder, 0);
    if (options->page_size)
        APPEND(builder->trace->summary, "; --page-size does not apply to page numbers");
    if (options->format && strcmp(options->format->name, name) != 0)
        APPEND(builder->trace->summary, "; --format does not apply to it");
    return true;
}

bool load_file(struct builder *builder, FILE *file, const char *name,
               const struct trace_options *options, struct failure *failure)
{
    const struct format *format = options->format, *oracle = &formats[FORMAT_ORACLE_GENERAL];
    struct stream *stream = stream_decompress(stream_from_file(file, failure));
    bool is_read;

    builder->trace->base = 10;
    if (stream_starts_with(stream, FLTRACE_MAGIC, strlen(FLTRACE_MAGIC))) {
        is_read = read_binary(builder, stream, "fltrace", fltrace_read, options);
    } else if (format ? format == oracle : oracle_general_is_named(name, stream)) {
        is_read = read_binary(builder, stream, oracle->name, oracle_general_read, options);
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

bool load_path(struct builder *builder, const char *path, const struct trace_options *options,
               struct failure *failure)
{
    bool is_stdin = !strcmp(path, "-");
    FILE *file = is_stdin ? stdin : fopen(path, "rb");
    struct failure cause = {0};

    if (!file)
        return fail(failure, "cannot read %s: %s", path, strerror(errno));

    bool is_read = load_file(builder, file, path, options, &cause);
    fclose(file);
    return is_read || fail(failure, "%s: %s", is_stdin ? "standard input" : path, cause.text);
}

bool load_typed(struct builder *builder, const char *text, const struct trace_options *options,
                struct failure *failure)
{
    FILE *file = fmemopen((char *)text, strlen(text), "r");

    if (!file)
        return fail(failure, "cannot read the references: %s", strerror(errno));

    bool is_read = load_file(builder, file, "", options, failure);
    fclose(file);
    return is_read;
}
