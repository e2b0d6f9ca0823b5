/* --preload, --warmup, ticks, and the times of a memory access and a fault. */
#include "tools/sim/engine/scenario.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_TIME 1e15 /* ns */

/* Reads "R=0" or "M=1". */
static bool read_bit(const char *text, struct preloaded *page)
{
    int letter = toupper((unsigned char)text[0]);

    if ((letter != 'R' && letter != 'M') ||
        (strcmp(text + 1, "=0") != 0 && strcmp(text + 1, "=1") != 0))
        return false;
    if (letter == 'M') {
        page->is_dirty = text[2] == '1';
    } else {
        page->gives_reference_bit = true;
        page->is_referenced = text[2] == '1';
    }
    return true;
}

/* Adds the page of "12:R=0:M=1", and leaves only its name in `item`. */
static bool read_item(struct scenario *scenario, char *item, const char **names,
                      struct failure *failure)
{
    struct preloaded *page = &scenario->preloaded[scenario->preload_count];

    if (scenario->preload_count && read_bit(item, page - 1)) /* as in "12:R=0,M=1" */
        return true;
    names[scenario->preload_count++] = strsep(&item, ":");
    for (char *bit; (bit = strsep(&item, ":"));)
        if (!read_bit(bit, page))
            return fail(failure,
                        "bad bit '%.40s' in --preload; give R=0, R=1, M=0 or M=1, as in 12:R=0:M=1",
                        bit);
    return true;
}

static bool find_pages(struct scenario *scenario, struct trace *trace, const char **names,
                       struct failure *failure)
{
    uint32_t *pages = allocate(scenario->preload_count, sizeof *pages);

    if (trace_find_pages(trace, names, scenario->preload_count, pages, failure)) {
        bool *is_listed = allocate(trace->span, sizeof *is_listed);

        for (uint32_t i = 0; i < scenario->preload_count; i++) {
            if (is_listed[pages[i]])
                failure_record(failure, "--preload names page %.40s twice", names[i]);
            is_listed[pages[i]] = true;
            scenario->preloaded[i].page = pages[i];
        }
        free(is_listed);
    }
    free(pages);
    return !failed(failure);
}

/* Rewrites each "(2, 5)" as "2/5", which is how the trace names page 5 of process 2. */
static void respell_pairs(char *list)
{
    char *to = list;
    bool is_inside = false;

    for (const char *from = list; *from; from++) {
        if (*from == '(' || *from == ')')
            is_inside = *from == '(';
        else if (!is_inside || *from != ' ')
            *to++ = is_inside && *from == ',' ? '/' : *from;
    }
    *to = '\0';
}

bool scenario_preload(struct scenario *scenario, struct trace *trace, char *list,
                      struct failure *failure)
{
    size_t most = strlen(list) / 2 + 1;
    const char **names = allocate(most, sizeof *names);

    respell_pairs(list);
    scenario->preloaded = allocate(most, sizeof *scenario->preloaded);
    for (char *item; !failed(failure) && (item = strsep(&list, ", "));)
        if (*item)
            read_item(scenario, item, names, failure);
    if (!scenario->preload_count)
        failure_record(failure, "--preload names no page; give a list such as 5,4,1");

    bool is_done = !failed(failure) && find_pages(scenario, trace, names, failure);
    free((void *)names);
    return is_done;
}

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
    for (size_t i = 0; has_number && i < sizeof units / sizeof *units; i++) {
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
