/* What follows from a scenario: its ticks, its writes, and the time that an access takes. */
#include "tools/sim/engine/scenario.h"

void scenario_check(const struct scenario *scenario)
{
    if (scenario->warmup >= scenario->trace->length)
        give_up("--warmup %u leaves nothing to count: the trace has %u references",
                scenario->warmup, scenario->trace->length);
    if (scenario->tick_every && scenario->trace->tick_count)
        give_up("the trace has ticks of its own; leave out --tick-every");
}

uint32_t scenario_tick_at(const struct scenario *scenario, uint32_t index)
{
    const struct trace *trace = scenario->trace;

    if (scenario->tick_every)
        return index < trace->length / scenario->tick_every ? (index + 1) * scenario->tick_every
                                                            : UINT32_MAX;
    return index < trace->tick_count ? trace->ticks[index] : UINT32_MAX;
}

bool scenario_has_writes(const struct scenario *scenario)
{
    for (uint32_t i = 0; i < scenario->preload_count; i++)
        if (scenario->preloaded[i].is_dirty)
            return true;
    return trace_written_pages(scenario->trace) > 0;
}

double scenario_fault_rate(const struct scenario *scenario, uint64_t faults)
{
    return (double)faults / scenario_all_references(scenario);
}

double scenario_access_time(const struct scenario *scenario, uint64_t faults)
{
    double rate = scenario_fault_rate(scenario, faults);

    return (1 - rate) * scenario->memory_ns + rate * scenario->fault_ns;
}
