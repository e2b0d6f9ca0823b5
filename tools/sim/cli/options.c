/* Reads and checks the options, before any trace is opened. */
#include "tools/sim/cli/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/sim/common/text.h"

#define MAX_JOBS 1024

/* For a long option, getopt_long() gives back its group. */
static const struct option known[] = {
    {"policy", required_argument, NULL, OPTIONS_PLAN},
    {"frames", required_argument, NULL, OPTIONS_PLAN},
    {"view", required_argument, NULL, OPTIONS_PLAN},
    {"scope", required_argument, NULL, OPTIONS_PLAN},
    {"shares", required_argument, NULL, OPTIONS_PLAN},
    TRACE_OPTION_ROWS(OPTIONS_TRACE),
    {"typed", no_argument, NULL, OPTIONS_TRACE},
    {"preload", required_argument, NULL, OPTIONS_SCENARIO},
    {"warmup", required_argument, NULL, OPTIONS_SCENARIO},
    {"tick-every", required_argument, NULL, OPTIONS_SCENARIO},
    {"memory-time", required_argument, NULL, OPTIONS_SCENARIO},
    {"fault-time", required_argument, NULL, OPTIONS_SCENARIO},
    {"jobs", required_argument, NULL, OPTIONS_SWEEP},
    {"events", required_argument, NULL, OPTIONS_SWEEP},
    {"layout", required_argument, NULL, OPTIONS_DRAWING},
    {"style", required_argument, NULL, OPTIONS_DRAWING},
    {"seed", required_argument, NULL, OPTIONS_EXERCISE},
    {"length", required_argument, NULL, OPTIONS_EXERCISE},
    {"pages", required_argument, NULL, OPTIONS_EXERCISE},
    {"belady", no_argument, NULL, OPTIONS_EXERCISE},
    {"writes", no_argument, NULL, OPTIONS_EXERCISE},
    {"answer", required_argument, NULL, OPTIONS_EXERCISE},
    {"output", required_argument, NULL, OPTIONS_OUTPUT},
    {0},
};

/* The text of each option, by its row above; NULL if it was not given. */
struct given {
    char *values[ARRAY_LENGTH(known)];
    struct failure *failure;
};

static size_t row_of(const char *name)
{
    size_t row = 0;

    while (strcmp(known[row].name, name) != 0)
        row++;
    return row;
}

static char *text_given(const struct given *given, const char *name)
{
    return given->values[row_of(name)];
}

static uint32_t number_given(const struct given *given, const char *name, uint32_t low,
                             uint32_t high, uint32_t fallback)
{
    const char *text = text_given(given, name);
    uint64_t number = fallback;

    if (text && (!text_to_number(text_of(text), 10, &number) || number < low || number > high))
        failure_record(given->failure, "bad --%s '%.40s'; give a number from %u to %u", name, text,
                       low, high);
    return number;
}

/* The position of the option's word in `words`, which ends with NULL. The first is the default. */
static unsigned word_given(const struct given *given, const char *name, const char *const *words)
{
    const char *text = text_given(given, name);
    char choices[80] = "";

    for (unsigned i = 0, length = 0; words[i]; i++) {
        if (!text || !strcmp(text, words[i]))
            return i;
        length +=
            snprintf(choices + length, sizeof choices - length, "%s%s", i ? " or " : "", words[i]);
    }
    failure_record(given->failure, "unknown %s '%.40s'; choose %s", name, text, choices);
    return 0;
}

static void read_plan(struct plan *plan, const struct given *given, const char *default_policies)
{
    static const struct {
        const char *name;
        bool (*add)(struct plan *plan, char *list, struct failure *failure);
    } lists[] = {{"policy", plan_add_policies},
                 {"frames", plan_add_sizes},
                 {"scope", plan_add_scopes},
                 {"shares", plan_add_shares}};
    char text[32];

    plan->view = word_given(given, "view",
                            (const char *[]){view_name(VIEW_EXACT), view_name(VIEW_SAMPLED), NULL});
    for (size_t i = 0; i < ARRAY_LENGTH(lists); i++)
        if (text_given(given, lists[i].name))
            lists[i].add(plan, text_given(given, lists[i].name), given->failure);
    snprintf(text, sizeof text, "%s", default_policies);
    if (!plan->policy_count)
        plan_add_policies(plan, text, given->failure);
    if (plan->share_count && !plan->scope_count)
        plan->is_partitioned[plan->scope_count++] = true;
}

static void read_scenario(struct scenario *scenario, const struct given *given)
{
    const char *memory = text_given(given, "memory-time"), *fault = text_given(given, "fault-time");

    scenario->warmup = number_given(given, "warmup", 0, TRACE_MAX_REFERENCES, 0);
    scenario->tick_every = number_given(given, "tick-every", 1, TRACE_MAX_REFERENCES, 0);
    scenario->has_times = memory && fault;
    if (memory)
        scenario_read_time("memory-time", memory, &scenario->memory_ns, given->failure);
    if (fault)
        scenario_read_time("fault-time", fault, &scenario->fault_ns, given->failure);
    if (!memory != !fault)
        failure_record(given->failure, "the access time needs both --memory-time and --fault-time");
}

static void read_all(struct options *options, const struct given *given, bool is_exercise)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);

    options->exercise = (struct exercise){
        .seed = number_given(given, "seed", 0, UINT32_MAX, 1),
        .length = number_given(given, "length", 4, EXERCISE_MAX_LENGTH, 0),
        .pages = number_given(given, "pages", 3, EXERCISE_MAX_PAGES, 0),
        .shows_anomaly = text_given(given, "belady"),
        .has_writes = text_given(given, "writes"),
        .answer_path = text_given(given, "answer"),
    };
    read_plan(&options->plan, given,
              !is_exercise                      ? "lru,lru-war,opt"
              : options->exercise.shows_anomaly ? "fifo"
                                                : "fifo,lru,opt");
    read_scenario(&options->scenario, given);
    for (size_t i = 0; known[i].name; i++)
        if (known[i].val == OPTIONS_TRACE && known[i].has_arg && given->values[i])
            trace_set_option(&options->trace, known[i].name, given->values[i], given->failure);

    /* An exercise is drawn as books draw it. */
    options->drawing.is_across =
        text_given(given, "layout")
            ? word_given(given, "layout", (const char *[]){"down", "across", NULL})
            : is_exercise;
    options->drawing.style =
        word_given(given, "style", (const char *[]){"text", "markdown", "latex", NULL});
    options->jobs = number_given(given, "jobs", 1, UINT32_MAX, cores > 0 ? cores : 1);
    options->jobs = options->jobs < MAX_JOBS ? options->jobs : MAX_JOBS;
    options->has_default_sizes = !options->plan.size_count;
    options->is_typed = text_given(given, "typed");
    options->preload = text_given(given, "preload");
    options->events_path = text_given(given, "events");
    options->output_path = text_given(given, "output");
}

/* A list that is given twice is one longer list. Of any other option, the last counts. */
static void keep(struct given *given, size_t row, const char *text)
{
    bool is_list = known[row].val == OPTIONS_PLAN && row != row_of("view");
    const char *earlier = is_list && given->values[row] ? given->values[row] : NULL;
    size_t size = (earlier ? strlen(earlier) : 0) + strlen(text) + 2;
    char *whole = allocate(size, 1);

    snprintf(whole, size, "%s%s%s", earlier ? earlier : "", earlier ? "," : "", text);
    free(given->values[row]);
    given->values[row] = whole;
}

bool options_parse(struct options *options, unsigned groups, int argc, char **argv,
                   struct failure *failure)
{
    static struct given given; /* the options point into it */

    given.failure = failure;
    for (int found, row = 0; (found = getopt_long(argc, argv, ":o:", known, &row)) != -1;) {
        if (found == ':')
            return fail(failure, "%s needs a value", argv[optind - 1]);
        if (found == '?')
            return fail(failure, "unknown option '%.40s'; --help lists them", argv[optind - 1]);
        if (found == 'o')
            row = (int)row_of("output");
        if (!(known[row].val & groups))
            return fail(failure, "%s does not take --%s", argv[0], known[row].name);
        keep(&given, row, optarg ? optarg : "");
    }
    if (optind + 1 < argc)
        return fail(failure, "one trace at a time, but '%s' follows '%s'", argv[optind + 1],
                    argv[optind]);
    options->trace_path = argv[optind];
    read_all(options, &given, groups & OPTIONS_EXERCISE);
    return !failed(failure) && plan_check(&options->plan, failure);
}
