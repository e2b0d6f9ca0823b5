/* The counts in a summary, with their nouns in the right number. */
#include "tools/sim/trace/summary.h"

void summary_add_count(struct trace *trace, const char *before, uint64_t count, const char *thing)
{
    if (count)
        APPEND(trace->summary, "%s%" PRIu64 " %s%s", before, count, thing,
               count == 1                        ? ""
               : thing[strlen(thing) - 1] == 's' ? "es"
                                                 : "s");
}

void summary_add_counts(const struct builder *builder)
{
    struct trace *trace = builder->trace;
    const struct recording *recording = &trace->recording;

    if (recording->version)
        APPEND(trace->summary, ", a recording with %u entries", builder_length(builder));
    else
        summary_add_count(trace, ", ", builder_length(builder), "reference");
    summary_add_count(trace, " for ", recording->references, "reference");
    summary_add_count(trace, " to ", trace->pages, "page");
    summary_add_count(trace, " of ", trace->page_size, "byte");
    summary_add_count(trace, " by ", trace->labels.count, "process");
    summary_add_count(trace, ", ", builder->drained_ticks + trace->tick_count, "tick");
}
