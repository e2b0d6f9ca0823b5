/* faultline-sim: the kernel's replacement policies, run on the host. tools/faultline calls it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/sim/cli/convert.h"
#include "tools/sim/cli/load.h"
#include "tools/sim/cli/options.h"
#include "tools/sim/cli/preload.h"
#include "tools/sim/engine/result.h"
#include "tools/sim/engine/sweep.h"
#include "tools/sim/trace/packed.h"

static const char usage[] =
    "usage: faultline-sim run TRACE [PLAN] [SCENARIO] [--jobs N] [--events FILE]\n"
    "       faultline-sim explain TRACE [PLAN] [SCENARIO] [DRAWING]\n"
    "       faultline-sim exercise [PLAN] [DRAWING] [--seed N] [--length N] [--pages N]\n"
    "                              [--belady] [--writes] [--answer FILE]\n"
    "       faultline-sim pack TRACE [PLAN] -o FILE\n"
    "       faultline-sim convert TRACE -o FILE\n"
    "       faultline-sim check [PLAN]\n"
    "       faultline-sim policies\n"
    "TRACE is a path, - for standard input, or with --typed the references themselves;\n"
    "      --format, --columns, --base and --page-size apply to it.\n"
    "PLAN is --policy, --frames, --view, --scope and --shares.\n"
    "SCENARIO is --preload, --warmup, --tick-every, --memory-time and --fault-time.\n"
    "DRAWING is --layout and --style. 'faultline COMMAND --help' describes the options.\n";

static bool run(struct options *options, struct failure *failure)
{
    FILE *events = NULL;

    if (options->events_path && !(events = fopen(options->events_path, "w")))
        return fail(failure, "cannot write %s: %s", options->events_path, strerror(errno));
    sweep_run(&options->plan, &options->scenario, options->jobs, stdout, events);
    return !events || close_output(events, options->events_path, failure);
}

static bool explain(struct options *options, struct failure *failure)
{
    /* A table for each of the default sizes would bury the reader. */
    if (options->has_default_sizes) {
        options->plan.sizes[0] = options->plan.sizes[(options->plan.size_count - 1) / 2];
        options->plan.size_count = 1;
    }
    return explain_plan(&options->plan, &options->scenario, options->drawing, stdout, failure);
}

static bool exercise(struct options *options, struct failure *failure)
{
    return exercise_set(options->exercise, &options->plan, options->drawing, failure);
}

static void print_processes(const struct scenario *scenario)
{
    const struct trace *trace = scenario->trace;
    uint32_t *references = result_process_references(scenario);

    for (uint32_t i = 0; trace_names_processes(trace) && i < trace->process_count; i++) {
        result_begin_process(stdout, trace, i, references[i]);
        printf(", \"end_page\": %u}", trace->processes[i].end_page);
    }
    free(references);
}

/* Prepares a trace for the kernel's replay program, and says what the driver needs to know. */
static bool pack(struct options *options, struct failure *failure)
{
    const struct trace *trace = options->scenario.trace;

    for (size_t i = 0; trace->tick_count && i < options->plan.policy_count; i++)
        if (options->plan.policies[i].spec.type->tick)
            return fail(failure,
                        "%s follows the ticks in this trace, and the kernel cannot replay those; "
                        "use sim, or take them out",
                        options->plan.policies[i].name);
    if (!options->output_path)
        return fail(failure, "pack needs -o FILE");
    if (!packed_write(trace, options->output_path, failure))
        return false;
    printf("{\"references\": %u, \"pages\": %u, \"span\": %u, \"written_pages\": %u, "
           "\"default_frames\": [",
           trace->length, trace->pages, trace->span, trace_written_pages(trace));
    for (size_t i = 0; i < options->plan.size_count; i++)
        printf("%s%u", i ? ", " : "", options->plan.sizes[i]);
    printf("], \"processes\": [");
    print_processes(&options->scenario);
    puts("]}");
    return true;
}

static bool convert(struct options *options, struct failure *failure)
{
    if (!options->output_path || options->is_typed)
        return fail(failure, "convert needs a file to read, and -o FILE");
    return trace_convert(options->trace_path, options->output_path, &options->trace, failure);
}

static bool check(struct options *options, struct failure *failure)
{
    (void)failure; /* options_parse() has done the checking */
    for (size_t i = 0; i < options->plan.policy_count; i++)
        puts(options->plan.policies[i].name);
    return true;
}

static void print_policy(const struct policy_type *type)
{
    printf("%-10s  %s", type->name, type->description);
    for (unsigned i = 0; i < POLICY_MAX_PARAMETERS && type->parameters[i].name; i++)
        printf("  [%s: %s]", type->parameters[i].name, type->parameters[i].description);
    putchar('\n');
}

static bool policies(struct options *options, struct failure *failure)
{
    (void)options, (void)failure;
    for (unsigned i = 0; plan_type_at(i); i++)
        print_policy(plan_type_at(i));
    return true;
}

static const struct command {
    const char *name;
    bool (*perform)(struct options *options, struct failure *failure);
    unsigned groups; /* of options. With a trace and a plan, the trace is loaded first. */
} commands[] = {
    {"run", run, OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_SCENARIO | OPTIONS_SWEEP},
    {"explain", explain, OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_SCENARIO | OPTIONS_DRAWING},
    {"exercise", exercise, OPTIONS_PLAN | OPTIONS_DRAWING | OPTIONS_EXERCISE},
    {"pack", pack, OPTIONS_TRACE | OPTIONS_PLAN | OPTIONS_OUTPUT},
    {"convert", convert, OPTIONS_TRACE | OPTIONS_OUTPUT},
    {"check", check, OPTIONS_PLAN},
    {"policies", policies, 0},
};

static bool spares_trace(const char *trace, const char *output, struct failure *failure)
{
    struct stat a, b;

    return !output || stat(trace, &a) || stat(output, &b) || a.st_dev != b.st_dev ||
           a.st_ino != b.st_ino || fail(failure, "will not write over the trace %s", output);
}

static bool load(const struct options *options, struct builder *builder, struct failure *failure)
{
    if (options->is_typed)
        return load_typed(builder, options->trace_path, &options->trace, failure);
    return spares_trace(options->trace_path, options->events_path, failure) &&
           spares_trace(options->trace_path, options->output_path, failure) &&
           load_path(builder, options->trace_path, &options->trace, failure);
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

/* Loads the trace, and settles the sizes if they were left to depend on it. */
static bool prepare(struct options *options, struct trace *trace, struct failure *failure)
{
    static struct builder builder;
    struct scenario *scenario = &options->scenario;

    builder.trace = trace;
    scenario->trace = trace;
    if (!load(options, &builder, failure) || !scenario_check(scenario, failure) ||
        (options->preload && !preload_read(scenario, &builder, options->preload, failure)))
        return false;
    if (!options->preload)
        builder_finish(&builder);
    if (options->has_default_sizes)
        plan_add_default_sizes(&options->plan, scenario);
    if (!plan_prepare(&options->plan, scenario, failure))
        return false;
    fprintf(stderr, "trace: %s\n", trace->summary);
    note_what_is_unused(&options->plan, scenario);
    return true;
}

static bool perform(const struct command *command, int argc, char **argv, struct failure *failure)
{
    static struct options options;
    static struct trace trace;
    bool reads_trace = command->groups & OPTIONS_TRACE;
    bool loads_trace = reads_trace && command->groups & OPTIONS_PLAN;

    if (!options_parse(&options, command->groups, argc, argv, failure))
        return false;
    if (reads_trace != (options.trace_path != NULL))
        return fail(failure, "%s takes %s trace", command->name, reads_trace ? "a" : "no");

    bool is_done =
        (!loads_trace || prepare(&options, &trace, failure)) && command->perform(&options, failure);
    scenario_free(&options.scenario);
    trace_free(&trace);
    plan_free(&options.plan);
    return is_done && close_output(stdout, "standard output", failure);
}

int main(int argc, char **argv)
{
    const char *name = argc > 1 ? argv[1] : "";
    struct failure failure = {0};

    if (!strcmp(name, "--help") || !strcmp(name, "-h"))
        return fputs(usage, stdout) < 0;
    for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
        if (!strcmp(name, commands[i].name) && perform(&commands[i], argc - 1, argv + 1, &failure))
            return 0;
    failure_record(&failure,
                   "unknown command '%.40s'; choose from run, explain, exercise, pack, convert, "
                   "check, policies",
                   name);
    failure_exit(&failure);
}
