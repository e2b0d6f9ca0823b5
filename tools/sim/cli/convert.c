/* Writes a trace as it is read: as text, or as a binary trace if its name ends in .fltrace. */
#include "tools/sim/cli/convert.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "tools/sim/cli/load.h"
#include "tools/sim/text/reader.h"
#include "tools/sim/trace/fltrace.h"

/* The file takes its name only when it is whole, so a failure leaves an older one as it was. */
static struct {
    gzFile file; /* zlib writes plain files too */
    const char *name;
    char path[PATH_MAX];
    char draft[PATH_MAX + 8]; /* empty if the output is a pipe or a device */
    struct fltrace_writer binary;
    bool has_heading;
} output;

static void remove_draft(void)
{
    if (output.draft[0])
        unlink(output.draft);
}

static void leave_on_signal(int number)
{
    remove_draft();
    signal(number, SIG_DFL);
    raise(number);
}

static void write_bytes(const void *bytes, size_t count)
{
    if (gzwrite(output.file, bytes, count) != (int)count)
        give_up("cannot write %s: %s", output.name, strerror(errno));
}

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
}

static void write_ticks(uint32_t count)
{
    while (count--)
        write_bytes("tick\n", strlen("tick\n"));
}

static void write_text(struct builder *builder)
{
    const struct trace *trace = builder->trace;
    char heading[128];

    /* The heading depends on the first page, so any ticks before that page wait for it. */
    if (!trace->pages)
        return;
    if (!output.has_heading) {
        write_bytes(heading,
                    sprintf(heading, "# %s %d %s\n%spage,kind\n", CONVERTED_MARK, CONVERTED_VERSION,
                            trace->page_names.count ? "names"
                            : trace->base == 16     ? "hex"
                                                    : "decimal",
                            trace->labels.count ? "process," : ""));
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

static bool ends_with(const char *name, const char *suffix)
{
    return strlen(name) >= strlen(suffix) && !strcmp(name + strlen(name) - strlen(suffix), suffix);
}

/* A new file beside the one that `path` leads to, with the mode that the real one should have. */
static int open_draft(const char *path, const struct stat *old)
{
    const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXFSZ};
    mode_t mask = umask(0);

    umask(mask);
    if (old && access(path, W_OK))
        return -1;
    if (!realpath(path, output.path))
        snprintf(output.path, sizeof output.path, "%s", path);
    snprintf(output.draft, sizeof output.draft, "%s.XXXXXX", output.path);
    atexit(remove_draft);
    for (size_t i = 0; i < ARRAY_LENGTH(signals); i++)
        if (signal(signals[i], leave_on_signal) == SIG_IGN)
            signal(signals[i], SIG_IGN);

    int descriptor = mkstemp(output.draft);
    if (descriptor < 0)
        output.draft[0] = '\0';
    else
        fchmod(descriptor, old ? old->st_mode & 0777 : 0666 & ~mask);
    return descriptor;
}

static void start_output(const char *from, const char *to)
{
    struct stat source, old;
    bool is_stdout = !strcmp(to, "-"), exists = !is_stdout && !stat(to, &old);

    if (ends_with(to, ".zst") || ends_with(to, ".xz") || ends_with(to, ".bz2"))
        give_up("cannot write %s: convert compresses only to a name that ends in .gz", to);
    if (exists && S_ISREG(old.st_mode) &&
        !(strcmp(from, "-") ? stat(from, &source) : fstat(STDIN_FILENO, &source)) &&
        source.st_dev == old.st_dev && source.st_ino == old.st_ino)
        give_up("will not write over the trace %s", to);

    int descriptor = is_stdout                         ? dup(STDOUT_FILENO)
                     : exists && !S_ISREG(old.st_mode) ? open(to, O_WRONLY)
                                                       : open_draft(to, exists ? &old : NULL);
    output.name = is_stdout ? "standard output" : to;
    output.file = descriptor < 0 ? NULL : gzdopen(descriptor, ends_with(to, ".gz") ? "w1" : "wT");
    if (!output.file)
        give_up("cannot write %s: %s", output.name, strerror(errno));
}

void trace_convert(const char *from, const char *to, const struct trace_options *options)
{
    bool is_binary = ends_with(to, ".fltrace") || ends_with(to, ".fltrace.gz");
    struct failure failure = {0};
    struct trace trace = {0};
    struct builder builder = {.trace = &trace, .drain = is_binary ? write_binary : write_text};

    start_output(from, to);
    output.binary.write = write_bytes;
    if (load_path(&builder, from, options, &failure)) {
        builder_drain(&builder);
        if (is_binary)
            fltrace_write_end(&output.binary, &builder);
        fprintf(stderr, "trace: %s\n", trace.summary);
    }
    builder_abandon(&builder);
    if (gzclose(output.file) != Z_OK ||
        (!failed(&failure) && output.draft[0] && rename(output.draft, output.path)))
        failure_record(&failure, "cannot write %s: %s", output.name, strerror(errno));
    if (failed(&failure))
        give_up("%s", failure.text);
}
