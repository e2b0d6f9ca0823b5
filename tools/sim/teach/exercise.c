/*
 * Few random strings show Belady's anomaly, or give five policies five different counts. So the
 * search changes one reference at a time, keeps each change that is no worse, and starts afresh
 * when it is stuck. The same seed gives the same question on any machine.
 */
#include "tools/sim/teach/exercise.h"

#include "mm/policy/lib/values.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/variable_size.h"
#include "tools/sim/trace/builder.h"

#define DEFAULT_FRAMES    3
#define STARTS            100
#define CHANGES_PER_START 2000

struct search {
    struct exercise exercise;
    const struct plan *plan;
    struct trace trace; /* its references change in place */
    uint64_t random;
    uint64_t *faults; /* for each run of the plan */
};

/* Knuth's 64-bit linear congruential generator, of which only the high bits are any good. */
static uint32_t random_below(struct search *search, uint32_t limit)
{
    search->random = search->random * 6364136223846793005U + 1442695040888963407U;
    return (search->random >> 32) * limit >> 32;
}

static uint32_t random_reference(struct search *search)
{
    uint32_t page = random_below(search, search->exercise.pages);

    return page << 1 | (search->exercise.has_writes && random_below(search, 3) == 0);
}

/* Every page is used, and none twice in a row, which would only lengthen the work. */
static uint32_t count_blemishes(const struct trace *trace)
{
    uint32_t used = 0, repeats = 0;

    for (uint32_t i = 0; i < trace->length; i++) {
        used |= 1U << reference_page(trace->references[i]);
        repeats +=
            i && reference_page(trace->references[i]) == reference_page(trace->references[i - 1]);
    }
    return repeats + trace->pages - __builtin_popcount(used);
}

static void count_faults(struct search *search)
{
    struct scenario scenario = {.trace = &search->trace};

    scenario.next_uses = opt_find_next_uses(&scenario);
    for (size_t i = 0; i < plan_length(search->plan); i++)
        search->faults[i] = simulation_count(&scenario, plan_run(search->plan, i)).faults;
    free(scenario.next_uses);
}

/* How far the string is from making a good question; 0 if it does. */
static uint64_t shortfall(struct search *search)
{
    const uint64_t *faults = search->faults;
    uint64_t sum = count_blemishes(&search->trace);

    count_faults(search);
    if (search->exercise.shows_anomaly)
        return sum + (faults[1] > faults[0] ? 0 : 1 + faults[0] - faults[1]);
    for (size_t i = 0; i < plan_length(search->plan); i++) {
        sum += faults[i] == search->trace.pages; /* no victim is ever missed */
        for (size_t j = 0; j < i; j++)
            sum += faults[i] == faults[j];
    }
    return sum;
}

static void start_at_random(struct search *search)
{
    for (uint32_t i = 0; i < search->trace.length; i++)
        search->trace.references[i] = random_reference(search);
}

/*
 * Belady's own string, 1 2 3 4 1 2 5 1 2 3 4 5 for three frames, with the pages shuffled. With it
 * FIFO shows the anomaly in any number of frames from three up.
 */
static void start_as_belady_did(struct search *search)
{
    uint32_t frames = search->plan->sizes[0], pages = search->exercise.pages;
    uint32_t shuffled[EXERCISE_MAX_PAGES] = {0};

    for (uint32_t i = 0; i < pages; i++) {
        uint32_t other = random_below(search, i + 1);

        shuffled[i] = shuffled[other];
        shuffled[other] = i;
    }
    start_at_random(search);
    for (uint32_t i = 0; i < min_u32(search->trace.length, 3 * frames + 3); i++) {
        uint32_t step = i < 2 * frames    ? i % (frames + 1)
                        : i == 2 * frames ? frames + 1
                                          : i - 2 * frames - 1;
        uint32_t *reference = &search->trace.references[i];

        *reference = shuffled[step] << 1 | reference_is_write(*reference);
    }
}

static bool climb(struct search *search)
{
    uint32_t *references = search->trace.references;
    uint64_t best = shortfall(search);

    for (unsigned change = 0; best && change < CHANGES_PER_START; change++) {
        uint32_t at = random_below(search, search->trace.length), old = references[at];

        references[at] = random_reference(search);
        uint64_t now = shortfall(search);
        if (now <= best + (random_below(search, 50) == 0)) /* now and then, out of a dead end */
            best = now;
        else
            references[at] = old;
    }
    return best == 0;
}

static bool has_ample_frames(const struct plan *plan, const struct run *run)
{
    return plan->ample_frames && variable_size_applies(run->spec.type);
}

static void print_question(const struct search *search, struct sheet sheet)
{
    const struct plan *plan = search->plan;
    const struct trace *trace = &search->trace;
    char text[EXERCISE_MAX_LENGTH * sizeof "26w, "] = "", opening[32] = "How";

    for (size_t i = 0; i < plan->policy_count; i++)
        if (!has_ample_frames(plan, &plan->policies[i]))
            snprintf(opening, sizeof opening, "With %u frames, how", plan->sizes[0]);
    for (uint32_t i = 0; i < trace->length; i++)
        APPEND(text, "%s%s%s", i ? ", " : "",
               trace_page_name(trace, reference_page(trace->references[i])).text,
               reference_is_write(trace->references[i]) ? "w" : "");
    sheet_print(sheet, "Question %u", search->exercise.seed);
    sheet_print(sheet, "\nA process starts with empty frames, and references these pages%s:",
                search->exercise.has_writes ? " (w marks a write)" : "");
    sheet_print(sheet, "\n    %s", text);
    if (search->exercise.shows_anomaly)
        sheet_print(
            sheet,
            "\nHow many page faults does %s make with %u frames, and with %u? What is surprising?",
            plan->policies->name, plan->sizes[0], plan->sizes[1]);
    else
        sheet_print(sheet,
                    "\n%s many page faults does each policy make? Show the frames after each "
                    "reference.",
                    opening);
    for (size_t i = 0; i < plan->policy_count; i++) {
        const struct run *policy = &plan->policies[i];

        if (policy->spec.type == &opt_type) { /* its choices do not change the faults */
            sheet_print(sheet, "\n%s: evicts the page whose next use is furthest away.",
                        policy->name);
            continue;
        }
        sheet_print(sheet, "\n%s: %s.", policy->name, policy->spec.type->description);
        if (has_ample_frames(plan, policy))
            sheet_print(sheet, "It has as many frames as it wants.");
        explain_rules(&policy->spec, false, false, sheet);
    }
}

static void print_answer(struct search *search, struct sheet sheet)
{
    struct scenario scenario = {.trace = &search->trace};

    sheet_print(sheet, "%sAnswer %u", sheet.out == stdout ? "\n\n" : "", search->exercise.seed);
    for (size_t i = 0; i < plan_length(search->plan); i++) {
        struct run run = plan_run(search->plan, i);
        char frames[32] = "";

        if (!has_ample_frames(search->plan, &run))
            APPEND(frames, " with %u frames", run.frames);
        sheet_print(sheet, "%s%s makes %" PRIu64 " faults%s.", i ? "" : "\n", run.name,
                    search->faults[i], frames);
    }
    if (search->exercise.shows_anomaly)
        sheet_print(sheet, "More frames give more faults. This is Belady's anomaly.");
    if (sheet.style == STYLE_TEXT)
        fputc('\n', sheet.out);

    plan_prepare(search->plan, &scenario);
    explain_plan(search->plan, &scenario, sheet);
    free(scenario.next_uses);
}

/* ws and pff choose their own size. Their parameter's default is the frames, so it is spelt out. */
static void free_variable_sizes(struct plan *plan, uint32_t pages)
{
    plan->ample_frames = pages;
    for (struct run *run = plan->policies; run < plan->policies + plan->policy_count; run++) {
        char *name;

        if (!has_ample_frames(plan, run) || run->spec.given[0] ||
            asprintf(&name, "%s:%s=%u", run->name, run->spec.type->parameters[0].name,
                     DEFAULT_FRAMES) < 0)
            continue;
        free(run->name);
        run->name = name;
        run->spec.given[0] = true;
        run->spec.value[0] = DEFAULT_FRAMES;
    }
}

static void settle_sizes(struct exercise *exercise, struct plan *plan)
{
    if (plan->size_count > 1 || (exercise->shows_anomaly && plan->policy_count > 1))
        give_up("an exercise takes one size, and with --belady one policy");

    if (plan->is_percentage[0])
        give_up("a question needs a number of frames, and not a percentage");

    bool has_size = plan->size_count;
    if (!has_size)
        plan->sizes[plan->size_count++] = DEFAULT_FRAMES;

    uint32_t frames = plan->sizes[0];
    if (exercise->shows_anomaly)
        plan->sizes[plan->size_count++] = frames + 1;
    if (frames < 2 || frames > EXERCISE_MAX_PAGES - 3)
        give_up("an exercise has from 2 to %d frames", EXERCISE_MAX_PAGES - 3);
    if (!exercise->pages)
        exercise->pages = frames + (exercise->shows_anomaly ? 2 : 3);
    if (!exercise->length)
        exercise->length =
            min_u32(EXERCISE_MAX_LENGTH, max_u32(3 * exercise->pages - 2, 3 * plan->policy_count));
    if (exercise->pages <= frames || exercise->length <= exercise->pages)
        give_up(
            "an exercise needs more --pages (%u) than frames (%u), and a --length (%u) above that",
            exercise->pages, frames, exercise->length);
    if (!has_size && !exercise->shows_anomaly)
        free_variable_sizes(plan, exercise->pages);
    for (size_t i = 0; i < plan->policy_count; i++)
        plan->policies[i].is_from_range = false; /* a question cannot skip a part */
    plan_check(plan);
}

/* A string that has every page, to be changed in place. */
static void start_trace(struct search *search)
{
    struct builder builder = {.trace = &search->trace};

    for (uint32_t i = 0; i < search->exercise.length; i++)
        builder_add(&builder, 1 + i % search->exercise.pages, false);
    builder_finish(&builder);
}

void exercise_set(struct exercise exercise, struct plan *plan, struct sheet sheet)
{
    struct search search = {.exercise = exercise,
                            .plan = plan,
                            .trace.base = 10,
                            .random = exercise.seed * 0x9e3779b97f4a7c15U};
    bool is_found = false;

    settle_sizes(&search.exercise, plan);
    start_trace(&search);
    search.faults = allocate(plan_length(plan), sizeof *search.faults);
    for (unsigned start = 0; !is_found && start < STARTS; start += plan->policy_count) {
        start_at_random(&search);
        is_found = climb(&search);
    }
    for (unsigned start = 0; !is_found && exercise.shows_anomaly && start < STARTS; start++) {
        start_as_belady_did(&search);
        is_found = climb(&search);
    }

    if (!is_found && exercise.shows_anomaly)
        give_up("found no string of %u references on which %s shows Belady's anomaly; a stack "
                "policy such as lru or opt never does, and for others try more --frames or a "
                "greater --length",
                search.exercise.length, plan->policies->name);
    if (!is_found)
        give_up("found no string of %u references that gives each policy a different count; try "
                "fewer policies, more --frames, a greater --length, or --writes",
                search.exercise.length);

    struct sheet answer = sheet;
    if (exercise.answer_path)
        answer.out = open_output(exercise.answer_path);
    print_question(&search, sheet);
    print_answer(&search, answer);
    if (exercise.answer_path)
        close_output(answer.out, exercise.answer_path);
    free(search.faults);
    trace_free(&search.trace);
}
