/* Says what was taken from a text, what was passed over, and what may be a misunderstanding. */
#include "tools/sim/text/notes.h"

#include "tools/sim/trace/summary.h"

static void add_passed_over(const struct reader *reader, struct trace *trace)
{
    summary_add_count(trace, "; skipped the first ", reader->options->skipped_lines, "line");
    summary_add_count(trace, "; --match gave no page for ", reader->unmatched_lines, "line");
    summary_add_count(trace, "; took only the first of several matches in ",
                      reader->lines_matched_twice, "line");
    summary_add_count(trace, "; ", reader->marks.notation ? 0 : reader->comments, "comment line");
    summary_add_count(trace, "; passed over ", reader->output_lines, "line");
    if (reader->output_lines)
        APPEND(trace->summary, " of other output");
    if (reader->headings)
        APPEND(trace->summary, "; took %s %" PRIu64 " for a heading",
               reader->headings > 1 ? "the text up to line" : "line", reader->heading_line);
    if (reader->has_label)
        APPEND(trace->summary, "; took the words before the first page for a label");
    if (reader->end_line)
        APPEND(trace->summary, "; took -1 for the end");
    if (reader->layout.has_spare_column)
        APPEND(trace->summary, "; passed over a column of numbers (see --columns)");
}

static void add_advice(const struct reader *reader, struct trace *trace)
{
    const struct layout *layout = &reader->layout;
    const struct trace_options *options = reader->options;
    bool is_guessed = !options->format && !layout->columns[0] && !layout->page_size;
    const char *advice = NULL;

    if (options->page_size && is_guessed && layout->base != BASE_NAMES)
        APPEND(trace->summary,
               "; --page-size does not apply to page numbers: add --base %u if these are "
               "addresses",
               layout->base);
    else if (options->page_size && !trace->page_size)
        advice = "--page-size does not apply to page numbers";
    else if (reader->largest && reader->largest < layout->page_size && !reader->marks.page_size)
        advice = "if these are page numbers, give --page-size 1";
    else if (is_guessed && reader->largest > LAST_32_BIT_PAGE)
        advice = layout->base == 16
                     ? "if these are byte addresses, give --format address"
                     : "if these are byte addresses, give --base 10 --page-size 4096";
    else if (layout_is(layout, FORMAT_DINERO) && !options->format)
        advice = "if the first column is the process, give --columns process,address";
    if (advice)
        APPEND(trace->summary, "; %s", advice);
}

void notes_write(const struct reader *reader)
{
    struct trace *trace = reader->builder->trace;
    const struct layout *layout = &reader->layout;
    const struct format *format = layout->format;
    bool are_columns_chosen = layout->columns[0] && !format->columns;
    const char *columns = reader->options->match ? reader->options->columns : layout->columns;

    APPEND(trace->summary, "format %s (%s%s)", format->name,
           are_columns_chosen ? columns_spell(columns).text : format->description,
           layout->base == BASE_NAMES || (layout->base == format->base && !are_columns_chosen) ? ""
           : layout->base == 10 ? ", in base 10"
                                : ", in base 16");
    summary_add_counts(reader->builder);
    add_passed_over(reader, trace);
    add_advice(reader, trace);
}
