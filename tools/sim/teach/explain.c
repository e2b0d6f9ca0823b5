/* A run's table, with the words above and below it: the totals, the rules taken, and a key. */
#include "tools/sim/teach/explain.h"

#include "tools/sim/engine/variable_size.h"
#include "tools/sim/teach/steps.h"

#define LINE_WIDTH 100

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* One of the counters of mm/ahead/lib/reader.h; 0 if there is no disk. */
static uint64_t disk_count(const struct tally *total, const char *name)
{
    for (unsigned i = 0; i < READER_VALUES && total->of_disk[i].name; i++)
        if (!strcmp(total->of_disk[i].name, name))
            return total->of_disk[i].number;
    return 0;
}

static void print_counts(const struct steps *steps, struct sheet sheet)
{
    const struct tally *total = &steps->simulation.tally;
    uint64_t uses = disk_count(total, "pages_ahead_used");
    uint64_t hits = scenario_all_references(steps->simulation.scenario) - total->faults - uses;
    char first_uses[48] = "";

    if (steps->shows_fate[FATE_READ_AHEAD])
        APPEND(first_uses, "%" PRIu64 " first use%s, ", uses, plural(uses));
    sheet_print(sheet,
                "%" PRIu64 " fault%s, %s%" PRIu64 " hit%s, %" PRIu64 " eviction%s, %" PRIu64
                " write-back%s",
                total->faults, plural(total->faults), first_uses, hits, plural(hits),
                total->evictions, plural(total->evictions), total->writebacks,
                plural(total->writebacks));
}

static void print_transfers(const struct steps *steps, struct sheet sheet)
{
    const struct scenario *scenario = steps->simulation.scenario;
    const struct tally *total = &steps->simulation.tally;
    uint64_t ahead = disk_count(total, "pages_ahead"), cleaned = disk_count(total, "pages_cleaned");
    uint64_t requests = disk_count(total, "disk_requests");

    if (steps->shows_fate[FATE_READ_AHEAD])
        sheet_print(sheet,
                    "%" PRIu64 " page%s read ahead: %" PRIu64 " used, %" PRIu64 " wasted, %" PRIu64
                    " still waiting",
                    ahead, plural(ahead), disk_count(total, "pages_ahead_used"),
                    disk_count(total, "pages_ahead_wasted"),
                    disk_count(total, "pages_ahead_waiting"));
    if (steps->shows_fate[FATE_CLEANED])
        sheet_print(sheet, "%" PRIu64 " page%s cleaned", cleaned, plural(cleaned));
    if (scenario->has_disk)
        sheet_print(sheet, "%" PRIu64 " disk request%s", requests, plural(requests));
    if (scenario->has_disk_times)
        sheet_print(sheet,
                    "Waiting for the disk: %" PRIu64 " us of %" PRIu64
                    " us. A request takes %u us, and %u us for each page.",
                    total->elapsed_us - total->busy_us, total->elapsed_us, scenario->request_us,
                    scenario->page_us);
}

static void print_rates(const struct simulation *simulation, struct sheet sheet)
{
    const struct scenario *scenario = simulation->scenario;
    const struct tally *total = &simulation->tally;
    uint32_t entries = scenario_counted_references(scenario);
    uint64_t references = scenario_all_references(scenario), hits = references - total->faults;

    if (scenario->warmup)
        sheet_print(sheet, "The warm-up of %u, in brackets, is not counted.", scenario->warmup);
    if ((scenario->warmup || scenario->has_times) && scenario_has_rates(scenario))
        sheet_print(sheet, "Fault rate: %" PRIu64 "/%" PRIu64 " = %.6g", total->faults, references,
                    scenario_fault_rate(scenario, total->faults));
    if (scenario->has_times && scenario_has_rates(scenario))
        sheet_print(sheet,
                    "Access time: %" PRIu64 "/%" PRIu64 " x %.12g ns + %" PRIu64 "/%" PRIu64
                    " x %.12g ns = %.12g ns",
                    hits, references, scenario->memory_ns, total->faults, references,
                    scenario->fault_ns, scenario_access_time(scenario, total->faults));
    if (simulation->varies_in_size)
        sheet_print(sheet, "Resident pages: mean %" PRIu64 "/%u = %.6g, peak %" PRIu64,
                    total->resident_sum, entries, (double)total->resident_sum / entries,
                    total->peak_resident);
    if (total->was_squeezed)
        sheet_print(sheet, "When every frame was in use, the least recently used page went.");
}

static void print_processes(const struct simulation *simulation, const struct run *run,
                            struct sheet sheet)
{
    const struct trace *trace = simulation->scenario->trace;

    for (uint32_t i = 0; trace_names_processes(trace) && i < trace->process_count; i++) {
        uint64_t faults = simulation->process_faults[i];
        char share[64] = "";

        if (run->shares)
            snprintf(share, sizeof share, " in %u frame%s from f%u", run->shares[i],
                     plural(run->shares[i]),
                     (unsigned)(simulation->pools[i].frames - simulation->frames) + 1);
        sheet_print(sheet, "Process %s: %" PRIu64 " fault%s%s", trace->processes[i].label, faults,
                    plural(faults), share);
    }
}

static void print_choices(const struct policy_spec *spec, bool lists_others, struct sheet sheet)
{
    const struct policy_type *type = spec->type;

    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS; i++) {
        const struct policy_choice *choices = type->choices[i];
        char others[LINE_WIDTH] = "";

        if (!choices)
            continue;

        const struct policy_choice *taken = &choices[policy_parameter(spec, i, 0)];
        for (const struct policy_choice *other = choices; lists_others && other->word; other++)
            if (other != taken)
                APPEND(others, "%s%s", others[0] ? ", " : " Or: ", other->word);
        sheet_print(sheet, "%s:%s=%s: %s.%s", type->name, type->parameters[i].name, taken->word,
                    taken->meaning, others);
    }
}

/* The numbers that were left to their defaults. */
static void print_defaults(const struct policy_spec *spec, struct sheet sheet)
{
    const struct policy_type *type = spec->type;

    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS && type->parameters[i].name; i++)
        if (!type->choices[i] && !spec->given[i])
            sheet_print(sheet, "%s:%s was not given: %s.", type->name, type->parameters[i].name,
                        type->parameters[i].description);
}

void explain_rules(const struct policy_spec *spec, bool has_ticks, bool lists_others,
                   struct sheet sheet)
{
    print_choices(spec, lists_others, sheet);
    if (spec->type->mark || variable_size_applies(spec->type)) /* those that exercises use */
        print_defaults(spec, sheet);
    if (!has_ticks && !strcmp(spec->type->name, "aging"))
        sheet_print(sheet, "There are no ticks, so the counters shift at the start of each fault.");
    if (!strcmp(spec->type->name, "wsclock"))
        sheet_print(sheet, "Age is counted in %s.", has_ticks ? "ticks" : "references");
}

static void print_key_to_transfers(const struct steps *steps, struct sheet sheet)
{
    const struct scenario *scenario = steps->simulation.scenario;

    if (steps->shows_fate[FATE_READ_AHEAD]) {
        sheet_print(sheet, "ahead: read with no fault. Such a page waits in a frame, drawn in [ ], "
                           "unknown to the policy.");
        sheet_print(sheet,
                    "%s: the first use of a waiting page. It is no fault, but the policy takes it "
                    "for one.",
                    steps->is_across ? "U" : "first-use");
        sheet_print(sheet, "A victim of a first use leaves its frame free for the next read.");
        sheet_print(sheet, "wasted: a waiting page was given up unused. That is an eviction too.");
    }
    if (steps->shows_fate[FATE_READ_AHEAD] && scenario->warmup)
        sheet_print(sheet, "Pages that wait when the warm-up ends count as read ahead.");
    if (steps->shows_fate[FATE_CLEANED])
        sheet_print(sheet, "cleaned: a dirty page was written early, and kept its frame. That is "
                           "not a write-back.");
    if (scenario->has_disk_times)
        sheet_print(sheet, "wait: how long the reference waited for the disk, in microseconds.");
}

static void print_key(const struct steps *steps, struct sheet sheet)
{
    const struct page_marks *kinds = &steps->kinds;

    if (!steps->frames_shown)
        sheet_print(sheet, "The frames are shown only when at most %d are in use.",
                    STEPS_MAX_FRAMES);
    if (!steps->is_across) {
        if (kinds->has_reference_bit)
            sheet_print(sheet, "%s a bit for each frame, from f1.",
                        steps->shows_dirty_bits ? "R (referenced) and M (modified) have"
                                                : "R (referenced) has");
        return;
    }
    if (kinds->has_reference_bit)
        sheet_print(sheet, "In brackets after a page: %s.",
                    steps->shows_dirty_bits ? "its R and M bits" : "its R bit");
    if (kinds->counter_name)
        sheet_print(sheet, "After the colon: the page's %s.", kinds->counter_name);
    if (kinds->is_under_hand)
        sheet_print(sheet, "The hand is at >%s.",
                    kinds->is_under_front_hand ? ", and the front hand at +" : "");
}

/* A line for each feature, or several if it is long. */
static void print_learnt(const struct policy *policy, struct sheet sheet)
{
    char line[LINE_WIDTH + 1] = "";
    const char *feature = "";
    struct policy_term term;

    sheet_print(sheet, "Learnt so far (points; the page with the highest total is evicted):");
    for (unsigned i = 0; policy->type->learnt(policy, i, &term); i++) {
        char item[sizeof term.value + 16];
        size_t length = strlen(line);

        if (!term.points)
            continue;
        snprintf(item, sizeof item, "%s %+d", term.value, term.points);
        if (!strcmp(feature, term.feature) && length + strlen(item) + 2 <= LINE_WIDTH) {
            APPEND(line, ", %s", item);
            continue;
        }
        if (length)
            sheet_print(sheet, "%s", line);
        feature = term.feature;
        snprintf(line, sizeof line, "  %.40s: %s", feature, item);
    }
    sheet_print(sheet, "%s", line[0] ? line : "  nothing yet");
}

static void print_title(const struct scenario *scenario, const struct run *run, struct sheet sheet)
{
    char page_out[48] = "";

    if (scenario->page_out.high)
        APPEND(page_out, ", page-out %u:%u", scenario->page_out.low, scenario->page_out.high);
    sheet_print(sheet, "%s, %u frame%s, %s view%s%s%s%s", run->name, run->frames,
                plural(run->frames), view_names[run->view],
                run->is_partitioned ? ", partitioned" : "", run->ahead_name ? ", read-ahead " : "",
                run->ahead_name ? run->ahead_name : "", page_out);
}

static void explain_run(const struct scenario *scenario, struct run run, struct sheet sheet)
{
    struct steps steps;

    steps_make(&steps, scenario, &run, sheet.is_across);
    print_title(scenario, &run, sheet);
    grid_print(&steps.grid, sheet);
    print_counts(&steps, sheet);
    print_transfers(&steps, sheet);
    print_rates(&steps.simulation, sheet);
    print_processes(&steps.simulation, &run, sheet);
    print_key_to_transfers(&steps, sheet);
    print_key(&steps, sheet);
    explain_rules(&run.spec, scenario_has_ticks(scenario), true, sheet);
    for (uint32_t i = 0; run.spec.type->learnt && i < steps.simulation.pool_count; i++)
        print_learnt(steps.simulation.pools[i].policy, sheet);
    steps_free(&steps);
}

void explain_plan(const struct plan *plan, const struct scenario *scenario, struct sheet sheet)
{
    const struct trace *trace = scenario->trace;

    if (trace->length > EXPLAIN_MAX_REFERENCES || trace->tick_count > EXPLAIN_MAX_REFERENCES)
        give_up("explain shows at most %d references, and as many ticks, but this trace has %u and "
                "%u; cut it short with head, or use sim with --report",
                EXPLAIN_MAX_REFERENCES, trace->length, trace->tick_count);

    for (size_t i = 0, shown = 0; i < plan_length(plan); i++) {
        struct run run = plan_run(plan, i);

        if (!plan_suits(&run, run.frames))
            continue;
        if (shown++ > 0 && sheet.style == STYLE_TEXT)
            fputc('\n', sheet.out);
        explain_run(scenario, run, sheet);
    }
    if (scenario_has_writes(scenario))
        sheet_print(sheet, "\n* marks a write, or a page that is dirty.");
}
