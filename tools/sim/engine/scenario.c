/* --preload, --warmup, ticks, and the times of a memory access and a fault. */
#include "tools/sim/engine/scenario.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_TIME 1e15 /* ns */

bool scenario_read_time(const char *option, const char *text, double *ns, struct failure *failure)
{
    static const struct {
        const char *name;
        double ns;
    } units[] = {{"ns", 1},        {"us", 1e3}, {"\u00b5s", 1e3},
                 {"\u03bcs", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    char *unit;
    double number = strtod(text, &unit);
    bool has_number = unit != text && number >= 0;

    unit += strspn(unit, " ");
    for (size_t i = 0; has_number && i < ARRAY_LENGTH(units); i++) {
        *ns = number * units[i].ns;
        if (!strcasecmp(unit, units[i].name) && *ns <= LONGEST_TIME)
            return true;
    }
    return fail(failure,
                "bad --%s '%.40s'; give a number and a unit (ns, us, ms or s), as in 100ns or 8ms",
                option, text);
}

bool scenario_check(const struct scenario *scenario, struct failure *failure)
{
    if (scenario->warmup >= scenario->trace->length)
        return fail(failure, "--warmup %u leaves nothing to count: the trace has %u references",
                    scenario->warmup, scenario->trace->length);
    if (scenario->tick_every && scenario->trace->tick_count)
        return fail(failure, "the trace has ticks of its own; leave out --tick-every");
    return true;
}

uint32_t scenario_tick_at(const struct scenario *scenario, uint32_t index)
{
    const struct trace *trace = scenario->trace;

    if (scenario->tick_every)
        return index < trace->length / scenario->tick_every ? (index + 1) * scenario->tick_every
                                                            : UINT32_MAX;
    return index < trace->tick_count ? trace->ticks[index] : UINT32_MAX;
}

double scenario_fault_rate(const struct scenario *scenario, uint64_t faults)
{
    return (double)faults / scenario_counted_references(scenario);
}

double scenario_access_time(const struct scenario *scenario, uint64_t faults)
{
    double rate = scenario_fault_rate(scenario, faults);

    return (1 - rate) * scenario->memory_ns + rate * scenario->fault_ns;
}

void scenario_free(struct scenario *scenario)
{
    free(scenario->preloaded);
    free(scenario->next_uses);
}
