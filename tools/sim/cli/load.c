/* Opens a trace, and hands it to the reader of its kind. */
#include "tools/sim/cli/load.h"

#include <errno.h>

#include "tools/sim/text/decode.h"
#include "tools/sim/text/reader.h"
#include "tools/sim/trace/decompress.h"
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/oracle_general.h"
#include "tools/sim/trace/packed.h"
#include "tools/sim/trace/recording.h"
#include "tools/sim/trace/summary.h"

/* The name of the stream's format, or NULL if it is text. */
static const char *binary_format(struct stream *stream, const char *name,
                                 const struct format *given)
{
    const struct format *oracle = &formats[FORMAT_ORACLE_GENERAL];

    if (stream_starts_with(stream, FLTRACE_MAGIC, strlen(FLTRACE_MAGIC)))
        return "fltrace";
    if (given ? given == oracle : oracle_general_is_named(name, stream))
        return oracle->name;
    return stream_starts_with(stream, PACKED_MAGIC, strlen(PACKED_MAGIC)) ? "packed" : NULL;
}

static bool read_binary(struct builder *builder, struct stream *stream, const char *format,
                        const struct trace_options *options)
{
    struct trace *trace = builder->trace;

    if (options->columns[0] || options->base || options->skipped_lines)
        return fail(stream->failure,
                    "a trace in the format %s is no text, so --columns, --base, --skip-lines and "
                    "--match do not apply to it",
                    format);
    if (!(!strcmp(format, "fltrace")  ? fltrace_read(builder, stream, options->page_size)
          : !strcmp(format, "packed") ? packed_read(builder, stream)
                                      : oracle_general_read(builder, stream)))
        return false;
    if (options->page_size && options->page_size != DEFAULT_PAGE_SIZE && !trace->page_size)
        return fail(stream->failure,
                    "this trace holds pages of no known size, so --page-size does not apply to it");

    APPEND(trace->summary, "format %s", format);
    summary_add_counts(builder);
    if (options->page_size && !trace->page_size)
        APPEND(trace->summary, "; --page-size does not apply to page numbers");
    if (options->format && strcmp(options->format->name, format) != 0)
        APPEND(trace->summary, "; --format does not apply to it");
    return true;
}

bool load_file(struct builder *builder, FILE *file, const char *name,
               const struct trace_options *options, struct failure *failure)
{
    struct stream *stream = stream_decompress(stream_from_file(file, failure));
    const char *binary = binary_format(stream, name, options->format);
    const struct format *format = options->format;
    bool is_read;

    builder->trace->base = 10;
    if (binary) {
        is_read = read_binary(builder, stream, binary, options);
    } else if (options->columns[0] && format &&
               (format->columns || format == &formats[FORMAT_DIGITS])) {
        is_read = fail(failure, "give %s or --format %s, not both",
                       options->match ? "--match" : "--columns", format->name);
    } else {
        stream = stream_decode(stream);
        is_read = reader_read(builder, stream, options);
    }
    stream_close(stream);
    if (!is_read || !builder->trace->pages)
        return fail(failure, "the trace is empty: it holds no references");

    /* A trace that is being converted keeps its spaces as they are. */
    const char *limit = builder->drain ? NULL : recording_make_processes(builder);
    return !limit || fail(failure, "%s", limit);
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
