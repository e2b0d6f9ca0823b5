/* What all the runs of a command share: the trace, and what an exercise says besides. */
#pragma once

#include "mm/disk/writer.h"
#include "tools/sim/trace/trace.h"

struct preloaded {
    const char *name; /* as the user typed it */
    uint32_t page;
    bool is_dirty;
    bool gives_reference_bit, is_referenced;
};

/* The frames are filled by a fault for each preloaded page, and a hit for each later use. */
struct preload_step {
    uint32_t page;
    bool is_write;
    bool is_last; /* for its page */
};

/* All zeros but for `trace` is a plain run of that trace. */
struct scenario {
    const struct trace *trace;
    struct preloaded *preloaded; /* the pages in the frames at the start */
    uint32_t preload_count;
    struct preload_step *preload_steps;
    uint32_t preload_step_count;
    uint32_t warmup;     /* references that are made but not counted */
    uint32_t tick_every; /* references, for a trace with no ticks of its own; or 0 */
    bool has_times;
    double memory_ns, fault_ns;
    bool has_disk, has_disk_times; /* any of the options for a disk was given; one of its times */
    uint32_t request_us, page_us;
    struct page_out page_out;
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

/* Whether the number of references is known. In a recording, those above are only its entries. */
static inline bool scenario_has_rates(const struct scenario *scenario)
{
    const struct recording *recording = &scenario->trace->recording;

    return !recording->version || (recording->references && !scenario->warmup);
}

/* The references that the counted ones stand for, as far as that is known. */
static inline uint64_t scenario_all_references(const struct scenario *scenario)
{
    return scenario->trace->recording.version && scenario_has_rates(scenario)
               ? scenario->trace->recording.references
               : scenario_counted_references(scenario);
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
