/* A run's table, with the words above and below it: the totals, the rules taken, and a key. */
#include "tools/sim/teach/explain.h"

#include <inttypes.h>
#include <string.h>

#include "tools/sim/engine/variable_size.h"
#include "tools/sim/teach/steps.h"

#define LINE_WIDTH 100

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void print_totals(const struct simulation *simulation, enum style style, FILE *out)
{
    const struct scenario *scenario = simulation->scenario;
    const struct tally *total = &simulation->tally;
    uint32_t references = scenario_counted_references(scenario);
    uint64_t hits = references - total->faults;

    style_print(style, out,
                "%" PRIu64 " fault%s, %" PRIu64 " hit%s, %" PRIu64 " eviction%s, %" PRIu64
                " write-back%s",
                total->faults, plural(total->faults), hits, plural(hits), total->evictions,
                plural(total->evictions), total->writebacks, plural(total->writebacks));
    if (scenario->warmup)
        style_print(style, out, "The warm-up of %u, in brackets, is not counted.",
                    scenario->warmup);
    if (scenario->warmup || scenario->has_times)
        style_print(style, out, "Fault rate: %" PRIu64 "/%u = %.6g", total->faults, references,
                    scenario_fault_rate(scenario, total->faults));
    if (scenario->has_times)
        style_print(style, out,
                    "Access time: %" PRIu64 "/%u x %.12g ns + %" PRIu64 "/%u x %.12g ns = %.12g ns",
                    hits, references, scenario->memory_ns, total->faults, references,
                    scenario->fault_ns, scenario_access_time(scenario, total->faults));
    if (simulation->varies_in_size)
        style_print(style, out, "Resident pages: mean %" PRIu64 "/%u = %.6g, peak %" PRIu64,
                    total->resident_sum, references, (double)total->resident_sum / references,
                    total->peak_resident);
    if (total->was_squeezed)
        style_print(style, out, "When every frame was in use, the least recently used page went.");
}

static void print_processes(const struct simulation *simulation, const struct run *run,
                            enum style style, FILE *out)
{
    const struct trace *trace = simulation->scenario->trace;

    for (uint32_t i = 0; trace_names_processes(trace) && i < trace->process_count; i++) {
        uint64_t faults = simulation->process_faults[i];
        char share[64] = "";

        if (run->shares)
            snprintf(share, sizeof share, " in %u frame%s from f%u", run->shares[i],
                     plural(run->shares[i]),
                     (unsigned)(simulation->pools[i].frames - simulation->frames) + 1);
        style_print(style, out, "Process %s: %" PRIu64 " fault%s%s", trace->processes[i].label,
                    faults, plural(faults), share);
    }
}

static void print_choices(const struct policy_spec *spec, bool lists_others, enum style style,
                          FILE *out)
{
    const struct policy_type *type = spec->type;

    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS; i++) {
        const struct policy_choice *choices = type->choices[i];
        char others[LINE_WIDTH] = "";
        size_t length = 0;

        if (!choices)
            continue;

        const struct policy_choice *taken = &choices[policy_parameter(spec, i, 0)];
        for (const struct policy_choice *other = choices; lists_others && other->word; other++)
            if (other != taken && length < sizeof others)
                length += snprintf(others + length, sizeof others - length, "%s%s",
                                   length ? ", " : " Or: ", other->word);
        style_print(style, out, "%s:%s=%s: %s.%s", type->name, type->parameters[i].name,
                    taken->word, taken->meaning, others);
    }
}

/* The numbers that were left to their defaults. */
static void print_defaults(const struct policy_spec *spec, enum style style, FILE *out)
{
    const struct policy_type *type = spec->type;

    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS && type->parameters[i].name; i++)
        if (!type->choices[i] && !spec->given[i])
            style_print(style, out, "%s:%s was not given: %s.", type->name,
                        type->parameters[i].name, type->parameters[i].description);
}

void explain_rules(const struct policy_spec *spec, bool has_ticks, bool lists_others,
                   enum style style, FILE *out)
{
    print_choices(spec, lists_others, style, out);
    if (spec->type->mark || working_set_varies(spec->type)) /* those that exercises use */
        print_defaults(spec, style, out);
    if (!has_ticks && !strcmp(spec->type->name, "aging"))
        style_print(style, out,
                    "There are no ticks, so the counters shift at the start of each fault.");
    if (!strcmp(spec->type->name, "wsclock"))
        style_print(style, out, "Age is counted in %s.", has_ticks ? "ticks" : "references");
}

static void print_key(const struct steps *steps, enum style style, FILE *out)
{
    const struct page_marks *kinds = &steps->kinds;

    if (!steps->frames_shown)
        style_print(style, out, "The frames are shown only when at most %d are in use.",
                    STEPS_MAX_FRAMES);
    if (!steps->is_across) {
        if (kinds->has_reference_bit)
            style_print(style, out, "%s a bit for each frame, from f1.",
                        steps->shows_dirty_bits ? "R (referenced) and M (modified) have"
                                                : "R (referenced) has");
        return;
    }
    if (kinds->has_reference_bit)
        style_print(style, out, "In brackets after a page: %s.",
                    steps->shows_dirty_bits ? "its R and M bits" : "its R bit");
    if (kinds->counter_name)
        style_print(style, out, "After the colon: the page's %s.", kinds->counter_name);
    if (kinds->is_under_hand)
        style_print(style, out, "The hand is at >%s.",
                    kinds->is_under_front_hand ? ", and the front hand at +" : "");
}

/* A line for each feature, or several if it is long. */
static void print_learnt(const struct policy *policy, enum style style, FILE *out)
{
    char line[LINE_WIDTH + 1] = "";
    const char *feature = "";
    struct policy_term term;

    style_print(style, out, "Learnt so far (points; the page with the highest total is evicted):");
    for (unsigned i = 0; policy->type->learnt(policy, i, &term); i++) {
        char item[sizeof term.value + 16];
        size_t length = strlen(line);

        if (!term.points)
            continue;
        snprintf(item, sizeof item, "%s %+d", term.value, term.points);
        if (!strcmp(feature, term.feature) && length + strlen(item) + 2 <= LINE_WIDTH) {
            snprintf(line + length, sizeof line - length, ", %s", item);
            continue;
        }
        if (length)
            style_print(style, out, "%s", line);
        feature = term.feature;
        snprintf(line, sizeof line, "  %.40s: %s", feature, item);
    }
    style_print(style, out, "%s", line[0] ? line : "  nothing yet");
}

static void explain_run(const struct scenario *scenario, struct run run, struct drawing drawing,
                        FILE *out)
{
    enum style style = drawing.style;
    struct steps steps;

    steps_make(&steps, scenario, &run, drawing.is_across);
    style_print(style, out, "%s, %u frame%s, %s view%s", run.name, run.frames, plural(run.frames),
                view_names[run.view], run.is_partitioned ? ", partitioned" : "");
    (drawing.is_across ? grid_print_across : grid_print)(&steps.grid, style, out);
    print_totals(&steps.simulation, style, out);
    print_processes(&steps.simulation, &run, style, out);
    print_key(&steps, style, out);
    explain_rules(&run.spec, scenario_has_ticks(scenario), true, style, out);
    for (uint32_t i = 0; run.spec.type->learnt && i < steps.simulation.pool_count; i++)
        print_learnt(steps.simulation.pools[i].policy, style, out);
    steps_free(&steps);
}

void explain_plan(const struct plan *plan, const struct scenario *scenario, struct drawing drawing,
                  FILE *out)
{
    const struct trace *trace = scenario->trace;
    bool has_stars = trace_written_pages(trace) > 0;

    if (trace->length > EXPLAIN_MAX_REFERENCES || trace->tick_count > EXPLAIN_MAX_REFERENCES)
        give_up("explain shows at most %d references, and as many ticks, but this trace has %u "
                "and %u; cut it short with "
                "head, or use sim with --report",
                EXPLAIN_MAX_REFERENCES, trace->length, trace->tick_count);

    for (size_t i = 0; i < plan_length(plan); i++) {
        if (i > 0 && drawing.style == STYLE_TEXT)
            fputc('\n', out);
        explain_run(scenario, plan_run(plan, i), drawing, out);
    }
    for (uint32_t i = 0; i < scenario->preload_count; i++)
        has_stars |= scenario->preloaded[i].is_dirty;
    if (has_stars)
        style_print(drawing.style, out, "\n* marks a write, or a page that is dirty.");
}
