/* Writes results as JSON. */
#include "tools/sim/engine/result.h"

#include "tools/sim/engine/variable_size.h"

uint32_t *result_process_references(const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    uint32_t *counts = allocate(trace->process_count, sizeof *counts);

    if (trace->process_count == 1)
        counts[0] = scenario_counted_references(scenario);
    else
        for (uint32_t i = scenario->warmup; i < trace->length; i++)
            counts[trace->process_of[reference_page(trace->references[i])]]++;
    return counts;
}

void result_begin_process(FILE *out, const struct trace *trace, uint32_t index, uint32_t references)
{
    fprintf(out, "%s{\"pid\": %u, \"name\": \"", index ? ", " : "", index + 1);
    for (const char *c = trace->processes[index].label; *c; c++) {
        if (*c == '"' || *c == '\\' || (unsigned char)*c < ' ')
            fprintf(out, "\\u%04x", *c);
        else
            fputc(*c, out);
    }
    fprintf(out, "\", \"references\": %u", references);
}

static void print_counters(FILE *out, const struct tally *tally)
{
    const struct policy_value common[] = {
        {.name = "zero_fills", .number = tally->faults - tally->swap_ins},
        {.name = "file_reads"},
        {.name = "swap_ins", .number = tally->swap_ins},
        {.name = "cow_copies"},
        {.name = "evictions", .number = tally->evictions},
        {.name = "writebacks", .number = tally->writebacks},
        {.name = "refaults", .number = tally->refaults},
        {.name = "soft_faults"},
    };

    fprintf(out, ", \"counters\": {\"faults\": %" PRIu64, tally->faults);
    for (size_t i = 0; i < ARRAY_LENGTH(common); i++)
        fprintf(out, ", \"%s\": %" PRIu64, common[i].name, common[i].number);
    for (unsigned i = 0; i < tally->own_count; i++)
        fprintf(out, ", \"%s\": %" PRIu64, tally->own[i].name, tally->own[i].number);
    fputc('}', out);
}

static void print_rates(FILE *out, const struct tally *tally, const struct run *run,
                        const struct scenario *scenario)
{
    fprintf(out, ", \"fault_rate\": %.12g", scenario_fault_rate(scenario, tally->faults));
    if (scenario->has_times)
        fprintf(out, ", \"access_time_ns\": %.12g", scenario_access_time(scenario, tally->faults));
    if (variable_size_applies(run->spec.type))
        fprintf(out, ", \"mean_resident\": %.12g, \"peak_resident\": %" PRIu64,
                (double)tally->resident_sum / scenario_counted_references(scenario),
                tally->peak_resident);
}

/* A policy's name needs no escaping: only letters, digits and "-:=" get past the parser. */
void result_print(FILE *out, const struct result *result, const struct run *run,
                  const struct scenario *scenario, const uint32_t *process_references)
{
    const struct trace *trace = scenario->trace;

    fprintf(out, "{\"policy\": \"%s\", \"frames\": %u, \"view\": \"%s\", ", run->name, run->frames,
            view_names[run->view]);
    fprintf(out, "\"references\": %u, \"pages\": %u", scenario_counted_references(scenario),
            trace->pages);
    if (scenario->warmup)
        fprintf(out, ", \"warmup\": %u", scenario->warmup);
    print_counters(out, &result->tally);
    print_rates(out, &result->tally, run, scenario);
    if (run->is_partitioned || trace_names_processes(trace))
        fprintf(out, ", \"scope\": \"%s\"", run->is_partitioned ? "partitioned" : "global");
    if (run->shares) {
        for (uint32_t i = 0; i < trace->process_count; i++)
            fprintf(out, "%s%u", i ? ", " : ", \"shares\": [", run->shares[i]);
        fputc(']', out);
    }
    if (trace_names_processes(trace)) {
        fputs(", \"processes\": [", out);
        for (uint32_t i = 0; i < trace->process_count; i++) {
            result_begin_process(out, trace, i, process_references[i]);
            fprintf(out, ", \"counters\": {\"faults\": %" PRIu64 "}}", result->process_faults[i]);
        }
        fputc(']', out);
    }
    fputs("}\n", out);
}
