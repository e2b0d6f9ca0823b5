/*
 * faultline-sim: the kernel's replacement policies, run on the host. tools/faultline calls it.
 * A folder uses only folders that are below it here:
 *
 *     cli/           the commands and their options
 *     teach/         explain's tables, and exercises
 *     one_pass/      runs many policies on a program, as the kernel would; start at pass.h
 *     engine/        runs policies on a trace; start at simulation.c
 *     text/          reads a trace that is text
 *     text/guess/    works out the layout of such a trace
 *     text/syntax/   formats, rows, and the spelling of a reference
 *     trace/         a trace in memory, and its binary forms
 *     common/        failures, memory, and pieces of text
 */
#include <errno.h>
#include <signal.h>

#include "tools/sim/cli/convert.h"
#include "tools/sim/cli/load.h"
#include "tools/sim/cli/modules.h"
#include "tools/sim/cli/options.h"
#include "tools/sim/cli/policies.h"
#include "tools/sim/cli/preload.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/result.h"
#include "tools/sim/engine/sweep.h"
#include "tools/sim/engine/variable_size.h"
#include "tools/sim/one_pass/pass.h"
#include "tools/sim/trace/packed.h"

/* A run and the gap after it take two of the 32,768 regions that a process may have. */
#define MAX_FILE_RUNS 16000

static const char usage[] =
    "usage: faultline-sim run TRACE [PLAN] [SCENARIO] [DISK] [--jobs N] [--events FILE]\n"
    "       faultline-sim explain TRACE [PLAN] [SCENARIO] [DISK] [DRAWING]\n"
    "       faultline-sim exercise [PLAN] [DRAWING] [--seed N] [--length N] [--pages N]\n"
    "                              [--belady] [--writes] [--answer FILE]\n"
    "       faultline-sim pack TRACE [PLAN] [DISK] -o FILE\n"
    "       faultline-sim convert TRACE [--as NAME]\n"
    "       faultline-sim one-pass ROWS [--jobs N]\n"
    "       faultline-sim check|describe [PLAN]\n"
    "       faultline-sim policies\n"
    "       faultline-sim modules [DISK]\n"
    "TRACE is a path, - for standard input, or with --typed the references themselves;\n"
    "      --format, --columns, --base, --page-size, --skip-lines and --match apply to it.\n"
    "PLAN is --policy, --frames, --view, --scope and --shares.\n"
    "SCENARIO is --preload, --warmup, --tick-every, --memory-time and --fault-time.\n"
    "DISK is --read-ahead, --page-out, --disk-latency and --disk-page-time.\n"
    "DRAWING is --layout and --style. 'faultline COMMAND --help' describes the options.\n";

static void run(struct options *options)
{
    FILE *events = options->events_path ? open_output(options->events_path) : NULL;

    sweep_run(&options->plan, &options->scenario, options->jobs, stdout, events);
    /* The counts are good even if the log is not, so the driver is left to report that. */
    if (events && (ferror(events) | fclose(events)))
        printf("{\"events_error\": %d}\n", errno ? errno : EIO);
}

static void explain(struct options *options)
{
    /* A table for each of the default sizes would bury the reader. */
    if (options->has_default_sizes) {
        options->plan.sizes[0] = options->plan.sizes[(options->plan.size_count - 1) / 2];
        options->plan.size_count = 1;
    }
    explain_plan(&options->plan, &options->scenario, options->sheet);
}

static void exercise(struct options *options)
{
    exercise_set(options->exercise, &options->plan, options->sheet);
}

static void print_processes(const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    uint64_t *references = result_process_references(scenario);

    for (uint32_t i = 0; trace_names_processes(trace) && i < trace->process_count; i++) {
        result_begin_process(stdout, trace, i, references[i]);
        printf(", \"end_page\": %u}", trace->processes[i].end_page);
    }
    free(references);
}

static bool is_of_file(const struct trace *trace, uint32_t page)
{
    return page < trace->span && trace->source_of[page] == SOURCE_FILE;
}

/* With a disk it matters which pages come from files, so replay maps each run of them from one. */
static void print_file_runs(const struct trace *trace)
{
    uint32_t count = 0;

    printf(", \"file_runs\": [");
    for (uint32_t first = 0, end; first < trace->span; first = end + 1) {
        for (end = first; is_of_file(trace, end);)
            end++;
        if (end == first)
            continue;
        if (count == MAX_FILE_RUNS)
            give_up("the trace's pages of files lie in more than %u separate runs, which is more "
                    "than replay can map; use sim",
                    MAX_FILE_RUNS);
        printf("%s[%u, %u]", count++ ? ", " : "", first, end - first);
    }
    putchar(']');
}

/* Prepares a trace for the kernel's replay program, and says what the driver needs to know. */
static void pack(struct options *options)
{
    const struct trace *trace = options->scenario.trace;

    for (size_t i = 0; trace->tick_count && i < options->plan.policy_count; i++)
        if (options->plan.policies[i].spec.type->tick)
            give_up("%s follows the ticks in this trace, and the kernel cannot replay those; "
                    "use sim, or take them out",
                    options->plan.policies[i].name);
    if (!options->output_path)
        give_up("pack needs -o FILE");
    packed_write(trace, options->output_path);
    putchar('{');
    result_print_references(stdout, &options->scenario);
    printf(", \"span\": %u, \"written_pages\": %u, \"default_frames\": [", trace->span,
           trace_written_pages(trace));
    for (size_t i = 0; i < options->plan.size_count; i++)
        printf("%s%u", i ? ", " : "", options->plan.sizes[i]);
    printf("], \"processes\": [");
    print_processes(&options->scenario);
    putchar(']');
    if (options->scenario.has_disk)
        print_file_runs(trace);
    puts("}");
}

static void convert(struct options *options)
{
    if (options->is_typed)
        give_up("convert needs a file to read");
    trace_convert(options->trace_path, options->converted_name, &options->trace);
}

static void one_pass(struct options *options)
{
    pass_run(options->trace_path, options->jobs);
}

/* options_parse() has done the checking. */
static void check(struct options *options)
{
    for (size_t i = 0; i < options->plan.policy_count; i++)
        puts(options->plan.policies[i].name);
}

static void describe(struct options *options)
{
    plan_note_skipped(&options->plan);
    policies_describe(&options->plan);
}

static void policies(struct options *options UNUSED)
{
    policies_print();
}

/* Lists the read-ahead modules; or checks those that are given, and prints each name once. */
static void modules(struct options *options)
{
    for (size_t i = 0; i < options->plan.module_count; i++)
        puts(options->plan.modules[i].ahead_name);
    if (!options->scenario.has_disk)
        modules_print();
}

static const struct command {
    const char *name;
    void (*perform)(struct options *options);
    unsigned groups; /* of options. With a trace and a plan, the trace is loaded first. */
} commands[] = {
    {"run", run, OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_SCENARIO | OPTIONS_DISK | OPTIONS_SWEEP},
    {"explain", explain,
     OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_SCENARIO | OPTIONS_DISK | OPTIONS_DRAWING},
    {"exercise", exercise, OPTIONS_PLAN | OPTIONS_DRAWING | OPTIONS_EXERCISE},
    {"pack", pack, OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_DISK | OPTIONS_OUTPUT},
    {"convert", convert, OPTIONS_TRACE | OPTIONS_CONVERT},
    {"one-pass", one_pass, OPTIONS_TRACE | OPTIONS_SWEEP},
    {"check", check, OPTIONS_PLAN},
    {"describe", describe, OPTIONS_PLAN},
    {"policies", policies, 0},
    {"modules", modules, OPTIONS_DISK},
};

static void load(const struct options *options, struct builder *builder)
{
    struct failure failure = {0};

    if (!(options->is_typed ? load_typed : load_path)(builder, options->trace_path, &options->trace,
                                                      &failure))
        give_up("%s", failure.text);
}

/* One exercise often serves several policies, so what only some can use is no error. */
static void note_what_is_unused(const struct plan *plan, const struct scenario *scenario)
{
    bool gives_bits = false, hears_ticks = false;

    for (uint32_t i = 0; i < scenario->preload_count; i++)
        gives_bits |= scenario->preloaded[i].gives_reference_bit;
    for (size_t i = 0; i < plan->policy_count; i++) {
        hears_ticks |= plan->policies[i].spec.type->tick != NULL;
        if (gives_bits && !plan->policies[i].spec.type->set_referenced)
            fprintf(stderr, "note: the R bits of --preload have no effect on %s\n",
                    plan->policies[i].name);
    }
    if (scenario->tick_every && !hears_ticks)
        fprintf(stderr, "note: ticks have no effect on the chosen policies\n");
}

/* A recording leaves most references out, which must not pass unsaid where it bends a figure. */
static void note_what_is_unknown(const struct plan *plan, const struct scenario *scenario)
{
    const struct recording *recording = &scenario->trace->recording;
    bool counts_time = scenario->warmup || scenario->tick_every;

    if (!recording->version)
        return;
    for (size_t i = 0; i < plan->policy_count; i++)
        counts_time |= variable_size_applies(plan->policies[i].spec.type);
    if (counts_time)
        fprintf(stderr, "note: in a recording, --warmup, --tick-every, ws and pff count entries\n");
    if (scenario_has_rates(scenario))
        return;
    fprintf(
        stderr, "note: no fault rate or access time, and 'references' counts entries: %s\n",
        recording->version == 1
            ? "a recording of version 1, or a part of one, does not say how many references it "
              "stands for, which spaces are processes, or which pages are of files; record again"
        : recording->references
            ? "a recording does not say how many references came after --warmup"
            : "only the plugin counts a program's references, and not --recorder traps");
}

static void note_what_is_not_read(const struct plan *plan, const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    bool reads_ahead = false, has_opt = false;

    for (size_t i = 0; i < plan->module_count; i++)
        reads_ahead |= plan->modules[i].ahead.type != NULL;
    for (size_t i = 0; i < plan->policy_count; i++)
        has_opt |= plan->policies[i].spec.type == &opt_type;
    if (reads_ahead && has_opt)
        fprintf(stderr, "note: opt reads nothing ahead; it bounds faults + pages_ahead\n");
    if (scenario->has_disk && !scenario_has_writes(scenario) &&
        !memchr(trace->source_of, SOURCE_FILE, trace->span))
        fprintf(stderr, "note: the trace writes no page, so none is ever on the disk: each fault "
                        "fills a frame with zeros. Mark a write as in 7w\n");
}

/* Loads the trace, and settles the sizes if they were left to depend on it. */
static void prepare(struct options *options)
{
    static struct trace trace;
    struct builder builder = {.trace = &trace};
    struct scenario *scenario = &options->scenario;

    scenario->trace = &trace;
    load(options, &builder);
    scenario_check(scenario);
    if (options->preload)
        preload_read(scenario, &builder, options->preload);
    else
        builder_finish(&builder);
    if (options->has_default_sizes)
        plan_add_default_sizes(&options->plan, scenario);
    else
        plan_settle_percentages(&options->plan, trace.pages);
    plan_prepare(&options->plan, scenario);
    plan_note_skipped(&options->plan);
    fprintf(stderr, "trace: %s\n", trace.summary);
    note_what_is_unused(&options->plan, scenario);
    note_what_is_unknown(&options->plan, scenario);
    note_what_is_not_read(&options->plan, scenario);
    modules_combine(&options->plan);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
        if (!strcmp(name, commands[i].name))
            return &commands[i];
    give_up("unknown command '%.40s'; choose from run, explain, exercise, pack, convert, "
            "one-pass, check, describe, policies, modules",
            name);
}

int main(int argc, char **argv)
{
    static struct options options; /* it and all that it holds last until the end */
    const char *name = argc > 1 ? argv[1] : "";

    if (!strcmp(name, "--help") || !strcmp(name, "-h"))
        return fputs(usage, stdout) < 0;

    const struct command *command = find_command(name);
    bool reads_trace = command->groups & OPTIONS_TRACE;

    signal(SIGXFSZ, SIG_IGN); /* a file that grows too large is an error like a full disk */
    options_parse(&options, command->groups, argc - 1, argv + 1);
    if (reads_trace != (options.trace_path != NULL))
        give_up("%s takes %s trace", command->name, reads_trace ? "a" : "no");
    if (reads_trace && command->groups & OPTIONS_PLAN)
        prepare(&options);
    command->perform(&options);
    close_output(stdout, "standard output");
    return 0;
}
