/* Says what was taken from a trace, what was passed over, and what may be a misunderstanding. */
#include "tools/sim/trace/summary.h"

#include <inttypes.h>
#include <stdarg.h>

#include "tools/sim/text/lines.h"

void summary_add(const struct builder *builder, const char *format, ...)
{
    char *summary = builder->trace->summary;
    size_t length = strlen(summary);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(summary + length, sizeof builder->trace->summary - length, format, arguments);
    va_end(arguments);
}

static void add_count(const struct builder *builder, const char *before, uint64_t count,
                      const char *thing)
{
    if (count)
        summary_add(builder, "%s%" PRIu64 " %s%s", before, count, thing,
                    count == 1                        ? ""
                    : thing[strlen(thing) - 1] == 's' ? "es"
                                                      : "s");
}

void summary_add_counts(const struct builder *builder, uint64_t page_size)
{
    const struct trace *trace = builder->trace;

    add_count(builder, ", ", builder->drained + trace->length, "reference");
    add_count(builder, " to ", trace->pages, "page");
    add_count(builder, " of ", page_size, "byte");
    add_count(builder, " by ", trace->labels.count, "process");
    add_count(builder, ", ", builder->drained_ticks + trace->tick_count, "tick");
}

static void add_passed_over(const struct reader *reader)
{
    const struct builder *builder = reader->builder;

    add_count(builder, "; ", reader->comments, "comment line");
    add_count(builder, "; passed over ", reader->output_lines, "line");
    if (reader->output_lines)
        summary_add(builder, " of other output");
    if (reader->headings)
        summary_add(builder, "; took %s %" PRIu64 " for a heading",
                    reader->headings > 1 ? "the text up to line" : "line", reader->heading_line);
    if (reader->has_label)
        summary_add(builder, "; took the words before the first page for a label");
    if (reader->end_line)
        summary_add(builder, "; took -1 for the end");
    if (reader->layout.has_spare_column)
        summary_add(builder, "; passed over a column of numbers (see --columns)");
}

static void add_advice(const struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    const struct trace_options *options = reader->options;
    bool is_guessed = !options->format && !layout->columns[0] && !layout->page_size;
    const char *advice = NULL;

    if (options->page_size && is_guessed && layout->base != BASE_NAMES)
        summary_add(reader->builder,
                    "; --page-size does not apply to page numbers: add --base %u if these are "
                    "addresses",
                    layout->base);
    else if (options->page_size && !layout->page_size)
        advice = "--page-size does not apply to page numbers";
    else if (reader->largest && reader->largest < layout->page_size)
        advice = "if these are page numbers, give --page-size 1";
    else if (is_guessed && reader->largest > LAST_32_BIT_PAGE)
        advice = layout->base == 16
                     ? "if these are byte addresses, give --format address"
                     : "if these are byte addresses, give --base 10 --page-size 4096";
    else if (layout_is(layout, FORMAT_DINERO) && !options->format)
        advice = "if the first column is the process, give --columns process,address";
    if (advice)
        summary_add(reader->builder, "; %s", advice);
}

void reader_summarize(const struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    const struct format *format = layout->format;
    bool are_columns_chosen = layout->columns[0] && !format->columns;

    summary_add(reader->builder, "format %s (%s%s)", format->name,
                are_columns_chosen ? columns_spell(layout->columns).text : format->description,
                layout->base == BASE_NAMES || (layout->base == format->base && !are_columns_chosen)
                    ? ""
                : layout->base == 10 ? ", in base 10"
                                     : ", in base 16");
    summary_add_counts(reader->builder, layout->page_size);
    add_passed_over(reader);
    add_advice(reader);
}
