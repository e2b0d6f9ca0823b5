/* Writes results as JSON. */
#include "tools/sim/engine/result.h"

#include "tools/sim/engine/variable_size.h"

uint64_t *result_process_references(const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    uint64_t *counts = allocate(trace->process_count, sizeof *counts);

    if (trace->process_count == 1)
        counts[0] = scenario_all_references(scenario);
    else if (trace->recording.process_references && scenario_has_rates(scenario))
        memcpy(counts, trace->recording.process_references, trace->process_count * sizeof *counts);
    else
        for (uint32_t i = scenario->warmup; i < trace->length; i++)
            counts[trace->process_of[reference_page(trace->references[i])]]++;
    return counts;
}

void result_begin_process(FILE *out, const struct trace *trace, uint32_t index, uint64_t references)
{
    fprintf(out, "%s{\"pid\": %u, \"name\": \"", index ? ", " : "", index + 1);
    for (const char *c = trace->processes[index].label; *c; c++) {
        if (*c == '"' || *c == '\\' || (unsigned char)*c < ' ')
            fprintf(out, "\\u%04x", *c);
        else
            fputc(*c, out);
    }
    fprintf(out, "\", \"references\": %" PRIu64, references);
}

static void print_counters(FILE *out, const struct tally *tally)
{
    const struct policy_value common[] = {
        {.name = "zero_fills", .number = tally->from[SOURCE_ZEROS]},
        {.name = "file_reads", .number = tally->from[SOURCE_FILE]},
        {.name = "swap_ins", .number = tally->from[SOURCE_SWAP]},
        {.name = "cow_copies", .number = tally->from[SOURCE_COPY]},
        {.name = "evictions", .number = tally->evictions},
        {.name = "writebacks", .number = tally->writebacks},
        {.name = "refaults", .number = tally->refaults},
        {.name = "soft_faults"},
    };

    fprintf(out, ", \"counters\": {\"faults\": %" PRIu64, tally->faults);
    for (size_t i = 0; i < ARRAY_LENGTH(common); i++)
        fprintf(out, ", \"%s\": %" PRIu64, common[i].name, common[i].number);
    for (unsigned i = 0; i < READER_VALUES && tally->of_disk[i].name; i++)
        fprintf(out, ", \"%s\": %" PRIu64, tally->of_disk[i].name, tally->of_disk[i].number);
    for (unsigned i = 0; i < tally->own_count; i++)
        fprintf(out, ", \"%s\": %" PRIu64, tally->own[i].name, tally->own[i].number);
    fputc('}', out);
}

static void print_rate(FILE *out, const char *name, double value, const struct scenario *scenario)
{
    if (scenario_has_rates(scenario))
        fprintf(out, ", \"%s\": %.12g", name, value);
    else
        fprintf(out, ", \"%s\": null", name);
}

static void print_rates(FILE *out, const struct tally *tally, const struct run *run,
                        const struct scenario *scenario)
{
    print_rate(out, "fault_rate", scenario_fault_rate(scenario, tally->faults), scenario);
    if (scenario->has_times)
        print_rate(out, "access_time_ns", scenario_access_time(scenario, tally->faults), scenario);
    if (scenario->has_disk_times)
        fprintf(out, ", \"elapsed_us\": %" PRIu64 ", \"busy_us\": %" PRIu64, tally->elapsed_us,
                tally->busy_us);
    if (variable_size_applies(run->spec.type))
        fprintf(out, ", \"mean_resident\": %.12g, \"peak_resident\": %" PRIu64,
                (double)tally->resident_sum / scenario_counted_references(scenario),
                tally->peak_resident);
}

void result_print_references(FILE *out, const struct scenario *scenario)
{
    fprintf(out, "\"references\": %" PRIu64 ", \"pages\": %u", scenario_all_references(scenario),
            scenario->trace->pages);
    if (scenario->trace->recording.version && scenario_has_rates(scenario))
        fprintf(out, ", \"entries\": %u", scenario_counted_references(scenario));
}

/* A policy's name needs no escaping: only letters, digits and "-:=" get past the parser. */
void result_print(FILE *out, const struct result *result, const struct run *run,
                  const struct scenario *scenario, const uint64_t *process_references)
{
    const struct trace *trace = scenario->trace;

    fprintf(out, "{\"policy\": \"%s\", \"frames\": %u, \"view\": \"%s\", ", run->name, run->frames,
            view_names[run->view]);
    if (run->ahead_name)
        fprintf(out, "\"read_ahead\": \"%s\", ", run->ahead_name);
    result_print_references(out, scenario);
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
