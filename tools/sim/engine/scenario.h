/* What all the runs of a command share: the trace, and what an exercise says besides. */
#pragma once

#include "tools/sim/trace/trace.h"

struct preloaded {
    const char *name; /* as the user typed it */
    uint32_t page;
    bool is_dirty;
    bool gives_reference_bit, is_referenced;
};

/* All zeros but for `trace` is a plain run of that trace. */
struct scenario {
    const struct trace *trace;
    struct preloaded *preloaded; /* the pages in the frames at the start, oldest first */
    uint32_t preload_count;
    uint32_t warmup;     /* references that are made but not counted */
    uint32_t tick_every; /* references, for a trace with no ticks of its own; or 0 */
    bool has_times;
    double memory_ns, fault_ns;
    uint32_t *next_uses; /* see opt.h; NULL unless opt runs */
};

/* Gives up unless the options suit the trace. */
void scenario_check(const struct scenario *scenario);

/* Distinct pages, with those that are only preloaded. */
static inline uint32_t scenario_pages(const struct scenario *scenario)
{
    return scenario->trace->pages + scenario->trace->added_pages;
}

static inline uint32_t scenario_counted_references(const struct scenario *scenario)
{
    return scenario->trace->length - scenario->warmup;
}

static inline bool scenario_has_ticks(const struct scenario *scenario)
{
    return scenario->tick_every || scenario->trace->tick_count;
}

/* How many references come before tick `index`; UINT32_MAX if there is no such tick. */
uint32_t scenario_tick_at(const struct scenario *scenario, uint32_t index);

/* Whether any page is written, or is preloaded dirty. */
bool scenario_has_writes(const struct scenario *scenario);

double scenario_fault_rate(const struct scenario *scenario, uint64_t faults);
double scenario_access_time(const struct scenario *scenario, uint64_t faults);
