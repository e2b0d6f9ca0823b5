/* What can be asked of a trace in memory. */
#include "tools/sim/trace/trace.h"

struct page_name trace_page_name(const struct trace *trace, uint32_t page)
{
    const char *label = trace->processes[trace->process_of[page]].label;
    struct page_name name = {""};

    if (*label)
        APPEND(name.text, "%s/", label);
    if (trace->own_names)
        APPEND(name.text, "%s", trace->own_names[page] ? trace->own_names[page] : "");
    else
        APPEND(name.text, trace->base == 16 ? "%" PRIx64 : "%" PRIu64, trace->own_numbers[page]);
    return name;
}

uint64_t trace_pages_to_join(uint64_t stored_size, uint64_t wanted, struct failure *failure)
{
    if (wanted % stored_size)
        return fail(failure,
                    "this trace knows only whole pages of %" PRIu64
                    " bytes, so --page-size must be a multiple of that",
                    stored_size);
    return wanted ? wanted / stored_size : 1;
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
    free(trace->source_of);
    free(trace->recording.space_references);
    free(trace->recording.process_references);
    free(trace->recording.origins);
    names_free(&trace->recording.spaces);
    names_free(&trace->labels);
    names_free(&trace->page_names);
    *trace = (struct trace){0};
}
