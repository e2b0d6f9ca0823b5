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

void summary_add_counts(const struct builder *builder, uint64_t page_size)
{
    struct trace *trace = builder->trace;

    summary_add_count(trace, ", ", builder->drained + trace->length, "reference");
    summary_add_count(trace, " to ", trace->pages, "page");
    summary_add_count(trace, " of ", page_size, "byte");
    summary_add_count(trace, " by ", trace->labels.count, "process");
    summary_add_count(trace, ", ", builder->drained_ticks + trace->tick_count, "tick");
}
