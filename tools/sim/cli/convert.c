/* Writes a trace as it is read: as text, or as a binary trace if its name ends in .fltrace. */
#include "tools/sim/cli/convert.h"

#include <ctype.h>
#include <errno.h>
#include <unistd.h>
#include <zlib.h>

#include "tools/sim/cli/load.h"
#include "tools/sim/text/marks.h"
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/recording.h"

static struct {
    gzFile file; /* zlib writes plain files too */
    const char *name;
    struct fltrace_writer binary;
    bool has_heading;
    uint32_t pages; /* that the text has had so far */
} output;

static void write_bytes(const void *bytes, size_t count)
{
    if (gzwrite(output.file, bytes, count) != (int)count)
        give_up("cannot write %s: %s", output.name, strerror(errno));
}

#define write_mark(format, ...)                                                                    \
    do {                                                                                           \
        char line[128];                                                                            \
        write_bytes(line, snprintf(line, sizeof line, "# " format "\n", ##__VA_ARGS__));           \
    } while (0)

static void write_binary(struct builder *builder)
{
    fltrace_write(&output.binary, builder);
}

/* In quotes, unless it is all letters and digits. Returns the length. */
static int spell_name(char *cell, const char *name)
{
    const char *c = name;

    while (isalnum((unsigned char)*c))
        c++;
    return sprintf(cell, *c ? "\"%s\"," : "%s,", name);
}

static void write_row(const struct builder *builder, uint32_t reference)
{
    const struct trace *trace = builder->trace;
    const struct builder_page *page = &builder->pages[reference_page(reference)];
    char row[2 * TRACE_MAX_NAME + 16], *end = row;

    if (trace->labels.count)
        end += spell_name(end, trace->labels.list[page->process]);
    if (trace->page_names.count)
        end += spell_name(end, trace->page_names.list[page->number]);
    else
        end += sprintf(end, trace->base == 16 ? "0x%" PRIx64 "," : "%" PRIu64 ",", page->number);
    *end++ = reference_is_write(reference) ? 'W' : 'R';
    *end++ = '\n';
    write_bytes(row, end - row);
    if (reference_page(reference) == output.pages) {
        struct origin origin = recording_origin(&trace->recording, output.pages++);

        if (origin.space)
            write_mark("from %s %u", source_names[origin.source], origin.space);
    }
}

static void write_ticks(uint32_t count)
{
    while (count--)
        write_bytes("tick\n", strlen("tick\n"));
}

static void write_heading(const struct trace *trace)
{
    const char *columns = trace->labels.count ? "process,page,kind\n" : "page,kind\n";

    write_mark("%s %d %s", CONVERTED_MARK, TEXT_VERSION,
               trace->page_names.count ? "names"
               : trace->base == 16     ? "hex"
                                       : "decimal");
    if (trace->page_size)
        write_mark("page-size %" PRIu64, trace->page_size);
    write_bytes(columns, strlen(columns));
}

static void write_text(struct builder *builder)
{
    const struct trace *trace = builder->trace;

    /* The heading depends on the first page, so any ticks before that page wait for it. */
    if (!trace->pages)
        return;
    if (!output.has_heading) {
        write_heading(trace);
        write_ticks(builder->drained_ticks);
        output.has_heading = true;
    }
    for (uint32_t i = 0, tick = 0; i <= trace->length; i++) {
        for (; tick < trace->tick_count && trace->ticks[tick] == i; tick++)
            write_ticks(1);
        if (i < trace->length)
            write_row(builder, trace->references[i]);
    }
}

static void write_text_end(const struct builder *builder)
{
    const struct recording *recording = &builder->trace->recording;

    if (!recording->version) {
        write_mark("end");
        return;
    }
    write_mark("recording %u", recording->version);
    for (uint32_t i = 0; recording->references && i < recording->spaces.count; i++)
        write_mark("references %" PRIu64 " %s", recording->space_references[i],
                   recording->spaces.list[i]);
    write_mark("end %u", builder_length(builder));
}

static bool ends_with(const char *name, const char *suffix)
{
    return strlen(name) >= strlen(suffix) && !strcmp(name + strlen(name) - strlen(suffix), suffix);
}

void trace_convert(const char *path, const char *name, const struct trace_options *options)
{
    bool is_binary = ends_with(name, ".fltrace") || ends_with(name, ".fltrace.gz");
    struct failure failure = {0};
    struct trace trace = {0};
    struct builder builder = {.trace = &trace, .drain = is_binary ? write_binary : write_text};

    output.name = name;
    output.binary.write = write_bytes;
    output.file = gzdopen(dup(STDOUT_FILENO), ends_with(name, ".gz") ? "w1" : "wT");
    if (!output.file)
        give_up("cannot write %s: %s", name, strerror(errno));
    if (load_path(&builder, path, options, &failure)) {
        builder_drain(&builder);
        if (is_binary)
            fltrace_write_end(&output.binary, &builder);
        else
            write_text_end(&builder);
        fprintf(stderr, "trace: %s\n", trace.summary);
    }
    builder_abandon(&builder);
    if (gzclose(output.file) != Z_OK)
        failure_record(&failure, "cannot write %s: %s", name, strerror(errno));
    if (failed(&failure))
        give_up("%s", failure.text);
}
