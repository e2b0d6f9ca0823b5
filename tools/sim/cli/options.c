/* Reads and checks the options, before any trace is opened. */
#include "tools/sim/cli/options.h"

#include <ctype.h>
#include <getopt.h>
#include <unistd.h>

#include "mm/policy/lib/values.h"
#include "tools/sim/cli/modules.h"
#include "tools/sim/cli/parse.h"
#include "tools/sim/cli/pattern.h"
#include "tools/sim/cli/policies.h"

#define MAX_JOBS      1024
#define MAX_PERCENT   1000
#define MAX_DISK_TIME 10000000 /* microseconds, as in the kernel */

/* For a long option, getopt_long() gives back its group. */
static const struct option known[] = {
    {"policy", required_argument, NULL, OPTIONS_PLAN},
    {"frames", required_argument, NULL, OPTIONS_PLAN},
    {"view", required_argument, NULL, OPTIONS_PLAN},
    {"scope", required_argument, NULL, OPTIONS_PLAN},
    {"shares", required_argument, NULL, OPTIONS_PLAN},
    {"format", required_argument, NULL, OPTIONS_TRACE},
    {"page-size", required_argument, NULL, OPTIONS_TRACE},
    {"columns", required_argument, NULL, OPTIONS_TRACE},
    {"base", required_argument, NULL, OPTIONS_TRACE},
    {"skip-lines", required_argument, NULL, OPTIONS_TRACE},
    {"match", required_argument, NULL, OPTIONS_TRACE},
    {"typed", no_argument, NULL, OPTIONS_TRACE},
    {"preload", required_argument, NULL, OPTIONS_SCENARIO},
    {"warmup", required_argument, NULL, OPTIONS_SCENARIO},
    {"tick-every", required_argument, NULL, OPTIONS_SCENARIO},
    {"memory-time", required_argument, NULL, OPTIONS_SCENARIO},
    {"fault-time", required_argument, NULL, OPTIONS_SCENARIO},
    {"read-ahead", required_argument, NULL, OPTIONS_DISK},
    {"page-out", required_argument, NULL, OPTIONS_DISK},
    {"disk-latency", required_argument, NULL, OPTIONS_DISK},
    {"disk-page-time", required_argument, NULL, OPTIONS_DISK},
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
    {"as", required_argument, NULL, OPTIONS_CONVERT},
    {0},
};

/* The options on the command line, in their order. */
static struct given {
    const char *name;
    char *text;
} * given;
static size_t given_count;

/* NULL if the option was left out. If it is there twice, the last counts. */
static char *text_given(const char *name)
{
    for (size_t i = given_count; i-- > 0;)
        if (!strcmp(given[i].name, name))
            return given[i].text;
    return NULL;
}

static uint32_t number_given(const char *name, uint32_t low, uint32_t high, uint32_t fallback)
{
    return parse_number(name, text_given(name), low, high, fallback);
}

static unsigned word_given(const char *name, const char *const *words)
{
    return parse_word(name, text_given(name), words);
}

static bool is_size(const char *text, uint32_t *size)
{
    return parse_is_number(text, 1, PLAN_MAX_FRAMES, size);
}

static bool is_percentage(const char *text, uint32_t *size)
{
    char *end;

    if (!text || !isdigit((unsigned char)*text))
        return false;

    double number = strtod(text, &end);
    *size = number <= MAX_PERCENT ? (uint32_t)(number * PLAN_ONE_PERCENT + 0.5) : 0;
    return *size && strcmp(end, "%") == 0;
}

/* Reads "64" or "100:7700:100", or the same in percentages. */
static void add_sizes(struct plan *plan, const char *item)
{
    bool (*read)(const char *, uint32_t *) = strchr(item, '%') ? is_percentage : is_size;
    char *rest = strdupa(item);
    uint32_t first = 0, last, step = 1;
    bool is_valid = read(strsep(&rest, ":"), &first);

    last = first;
    if (is_valid && rest)
        is_valid = read(strsep(&rest, ":"), &last) && read(rest, &step) && first <= last;
    if (!is_valid)
        give_up("bad --frames '%s'; give sizes from 1 to %u, as 64, 64,128 or first:last:step",
                text_excerpt(text_of(item)).text, PLAN_MAX_FRAMES);
    for (uint32_t size = first; size <= last; size += step) {
        if (plan->size_count == PLAN_MAX_SIZES)
            give_up("--frames names more than the limit of %d sizes", PLAN_MAX_SIZES);
        plan->is_percentage[plan->size_count] = read == is_percentage;
        plan->sizes[plan->size_count++] = size;
    }
}

static void add_scope(struct plan *plan, const char *item)
{
    bool is_partitioned =
        parse_word("scope", item, (const char *[]){"global", "partitioned", NULL});

    if (!plan->scope_count || (plan->scope_count == 1 && plan->is_partitioned[0] != is_partitioned))
        plan->is_partitioned[plan->scope_count++] = is_partitioned;
}

static void add_share(struct plan *plan, const char *item)
{
    plan->shares = reallocate(plan->shares, plan->share_count + 1, sizeof *plan->shares);
    if (!is_size(item, &plan->shares[plan->share_count++]))
        give_up("bad share '%.40s'; give frames from 1 to %u, as in --shares 3,1,2", item,
                PLAN_MAX_FRAMES);
}

typedef void item_reader(struct plan *plan, const char *item);

/* Cuts a list at its commas, and drops the spaces round each item. */
static void read_items(struct plan *plan, const char *list, item_reader *add)
{
    for (char *rest = strdupa(list), *item; (item = strsep(&rest, ","));) {
        for (size_t length = strlen(item); length && item[length - 1] == ' ';)
            item[--length] = '\0';
        add(plan, item + strspn(item, " "));
    }
}

/* A list that is given twice is one longer list. */
static void read_list(struct plan *plan, const char *name, item_reader *add)
{
    for (size_t i = 0; i < given_count; i++)
        if (!strcmp(given[i].name, name))
            read_items(plan, given[i].text, add);
}

static void read_plan(struct plan *plan, const char *default_policies)
{
    plan->view = word_given("view", view_names);
    read_list(plan, "policy", policies_add);
    read_list(plan, "frames", add_sizes);
    read_list(plan, "scope", add_scope);
    read_list(plan, "shares", add_share);
    if (!plan->policy_count)
        read_items(plan, default_policies, policies_add);
    read_list(plan, "read-ahead", modules_add);
    if (plan->share_count && !plan->scope_count)
        add_scope(plan, "partitioned");
}

static void read_disk(struct scenario *scenario)
{
    const char *page_out = text_given("page-out");

    scenario->request_us = number_given("disk-latency", 0, MAX_DISK_TIME, 0);
    scenario->page_us = number_given("disk-page-time", 0, MAX_DISK_TIME, 0);
    scenario->has_disk_times = text_given("disk-latency") || text_given("disk-page-time");
    scenario->has_disk = scenario->has_disk_times || page_out || text_given("read-ahead");
    if (page_out && !page_out_parse(page_out, &scenario->page_out))
        give_up("bad --page-out '%s'; give LOW:HIGH with 1 <= LOW <= HIGH <= %u, as in 8:32",
                text_excerpt(text_of(page_out)).text, CLEANER_MAX_HIGH);
}

static void read_scenario(struct scenario *scenario)
{
    const char *memory = text_given("memory-time"), *fault = text_given("fault-time");

    scenario->warmup = number_given("warmup", 0, TRACE_MAX_REFERENCES, 0);
    scenario->tick_every = number_given("tick-every", 1, TRACE_MAX_REFERENCES, 0);
    scenario->has_times = memory && fault;
    scenario->memory_ns = parse_time("memory-time", memory);
    scenario->fault_ns = parse_time("fault-time", fault);
    read_disk(scenario);
    if (!memory != !fault && (fault || !scenario->has_disk_times))
        give_up("the access time needs both --memory-time and --fault-time");
}

static void read_trace_options(struct trace_options *trace)
{
    trace->format = parse_format(text_given("format"));
    trace->page_size = parse_page_size(text_given("page-size"));
    trace->base = parse_base(text_given("base"));
    trace->skipped_lines = number_given("skip-lines", 0, 1000000000, 0);
    trace->has_skip_lines = text_given("skip-lines");
    parse_columns(text_given("columns"), text_given("match"), trace->columns);
    if (text_given("match")) {
        static regex_t pattern;
        struct failure failure = {0};

        if (!pattern_compile(&pattern, text_given("match"), trace->columns, &failure))
            give_up("bad --match: %s", failure.text);
        trace->match = &pattern;
    }
}

static void read_all(struct options *options, bool is_exercise)
{
    const char *exercise_policies = text_given("belady") ? "fifo" : "fifo,lru,opt";
    long cores = sysconf(_SC_NPROCESSORS_ONLN);

    options->exercise.seed = number_given("seed", 0, UINT32_MAX, 1);
    options->exercise.length = number_given("length", 4, EXERCISE_MAX_LENGTH, 0);
    options->exercise.pages = number_given("pages", 3, EXERCISE_MAX_PAGES, 0);
    options->exercise.shows_anomaly = text_given("belady");
    options->exercise.has_writes = text_given("writes");
    options->exercise.answer_path = text_given("answer");

    read_plan(&options->plan, is_exercise ? exercise_policies : "lru,lru-war,opt");
    read_scenario(&options->scenario);
    read_trace_options(&options->trace);

    options->sheet.out = stdout;
    /* An exercise is drawn as books draw it. */
    options->sheet.is_across = text_given("layout")
                                   ? word_given("layout", (const char *[]){"down", "across", NULL})
                                   : is_exercise;
    options->sheet.style = word_given("style", (const char *[]){"text", "markdown", "latex", NULL});
    options->jobs = min_u32(number_given("jobs", 1, UINT32_MAX, MAX(cores, 1)), MAX_JOBS);
    options->has_default_sizes = !options->plan.size_count;
    options->is_typed = text_given("typed");
    options->preload = text_given("preload");
    options->events_path = text_given("events");
    options->output_path = text_given("output");
    options->converted_name = text_given("as") ? text_given("as") : "standard output";
}

void options_parse(struct options *options, unsigned groups, int argc, char **argv)
{
    given = allocate(argc, sizeof *given);
    for (int found, row = 0; (found = getopt_long(argc, argv, ":o:", known, &row)) != -1;) {
        const char *name = found == 'o' ? "output" : known[row].name;

        if (found == ':')
            give_up("%s needs a value", argv[optind - 1]);
        if (found == '?')
            give_up("unknown option '%.40s'; --help lists them", argv[optind - 1]);
        if (!(groups & (found == 'o' ? OPTIONS_OUTPUT : found)))
            give_up("%s does not take --%s", argv[0], name);
        given[given_count++] = (struct given){name, optarg ? optarg : ""};
    }
    if (optind + 1 < argc)
        give_up("one trace at a time, but '%s' follows '%s'", argv[optind + 1], argv[optind]);
    options->trace_path = argv[optind];
    read_all(options, groups & OPTIONS_EXERCISE);
    plan_check(&options->plan);
}
