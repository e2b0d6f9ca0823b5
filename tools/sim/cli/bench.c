/*
 * The simulator's speed, for `make bench-sim`. Each figure is a ratio of times taken in turns by
 * this process, so that it means something on any machine. See docs/performance.md.
 *
 *     faultline-sim-bench [TRACE [LONG-TRACE]]
 */
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "tools/sim/cli/load.h"
#include "tools/sim/cli/policies.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/sweep.h"

#define ROUNDS           5
#define GENERATED_LENGTH 5000000
#define SHORT_LENGTH     50000
#define GROWTH_FRAMES    500
#define CURVE_SIZES      1000

enum pattern {
    MIXED,
    LOOP,
    RANDOM,
    SCAN,
    PATTERNS
};

static const char *const pattern_names[PATTERNS] = {"mixed", "loop", "random", "scan"};

static double read_clock(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

/* Processor time, which other programs on the machine disturb least. */
static double seconds(void)
{
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

static uint64_t next_page(enum pattern pattern, uint32_t index, unsigned short seed[3])
{
    long dice = nrand48(seed) % 100, choice = nrand48(seed);

    switch (pattern) {
    case LOOP:
        return index % 750;
    case RANDOM:
        return choice % 1000;
    case SCAN: /* never comes back, so whatever a policy remembers keeps growing */
        return index;
    default: /* a few hot pages, a slow loop, and some scattered references */
        return dice < 90 ? choice % 16 : dice < 99 ? 100 + index / 10 % 750 : 1000 + choice % 1000;
    }
}

static struct trace generate(enum pattern pattern, uint32_t length)
{
    struct trace trace = {0};
    struct builder builder = {.trace = &trace};
    unsigned short seed[3] = {1, 2, 3};

    for (uint32_t i = 0; i < length; i++)
        builder_add(&builder, next_page(pattern, i, seed), i % 4 == 0);
    builder_finish(&builder);
    return trace;
}

/* With no path, a generated trace stands in. */
static struct trace load(const char *path)
{
    struct failure failure = {0};
    struct trace trace = {0};
    struct builder builder = {.trace = &trace};
    double start = seconds();

    if (!path)
        trace = generate(MIXED, GENERATED_LENGTH);
    else if (load_path(&builder, path, &(struct trace_options){0}, &failure))
        builder_finish(&builder);
    else
        give_up("%s", failure.text);
    printf("%s: %u references to %u pages, ready in %.1f s\n",
           path ? basename(path) : "generated trace", trace.length, trace.pages, seconds() - start);
    return trace;
}

/* The floor: the least that anything can do with every reference. */
static double time_counting(const struct trace *trace)
{
    uint32_t *counts = allocate(trace->span, sizeof *counts);
    const uint32_t *end = trace->references + trace->length;
    double start = seconds();

    for (const uint32_t *reference = trace->references; reference < end; reference++)
        counts[reference_page(*reference)]++;
    __asm__ volatile("" : : "r"(counts) : "memory"); /* or the loop is optimised away */

    double taken = seconds() - start;
    free(counts);
    return taken;
}

static double time_run(const struct plan *plan, size_t index, const struct trace *trace)
{
    double start = seconds();
    struct run run = plan_run(plan, index);
    struct scenario scenario = {.trace = trace};

    if (run.spec.type == &opt_type)
        scenario.next_uses = opt_find_next_uses(&scenario);
    simulation_count(&scenario, run);
    free(scenario.next_uses);
    return seconds() - start;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double times[ROUNDS])
{
    qsort(times, ROUNDS, sizeof *times, by_value);
    return times[ROUNDS / 2];
}

static void compare_with_counting(struct plan *plan, const struct trace *trace)
{
    printf("%-8s %-8s %7s %14s %16s %7s\n", "policy", "view", "frames", "Mrefs/s",
           "counting Mrefs/s", "ratio");
    for (plan->view = VIEW_EXACT; plan->view <= VIEW_SAMPLED; plan->view++) {
        for (size_t i = 0; i < plan_length(plan); i++) {
            double counting[ROUNDS], simulating[ROUNDS], millions = trace->length / 1e6;

            for (int round = 0; round < ROUNDS; round++) {
                counting[round] = time_counting(trace);
                simulating[round] = time_run(plan, i, trace);
            }
            printf("%-8s %-8s %7u %14.0f %16.0f %7.1f\n", plan_run(plan, i).name,
                   view_names[plan->view], plan_run(plan, i).frames, millions / median(simulating),
                   millions / median(counting), median(simulating) / median(counting));
        }
    }
}

static double growth(const struct plan *plan, size_t index, const struct trace traces[2])
{
    double ratios[ROUNDS];

    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = time_run(plan, index, &traces[1]) / time_run(plan, index, &traces[0]);
    return median(ratios);
}

static void show_growth(struct plan *plan)
{
    struct trace traces[PATTERNS][2];

    printf(
        "\nTime for %u references over time for %u, in %u frames: exact view, sampled view\n%-8s",
        10 * SHORT_LENGTH, SHORT_LENGTH, GROWTH_FRAMES, "policy");
    for (enum pattern pattern = 0; pattern < PATTERNS; pattern++) {
        printf("%13s", pattern_names[pattern]);
        traces[pattern][0] = generate(pattern, SHORT_LENGTH);
        traces[pattern][1] = generate(pattern, 10 * SHORT_LENGTH);
    }
    for (size_t i = 0; i < plan_length(plan); i++) {
        printf("\n%-8s", plan_run(plan, i).name);
        for (enum pattern pattern = 0; pattern < PATTERNS; pattern++)
            for (plan->view = VIEW_EXACT; plan->view <= VIEW_SAMPLED; plan->view++)
                printf("%*.1f", plan->view == VIEW_EXACT ? 8 : 5, growth(plan, i, traces[pattern]));
    }
    printf("\n\n");
    for (enum pattern pattern = 0; pattern < PATTERNS; pattern++) {
        trace_free(&traces[pattern][0]);
        trace_free(&traces[pattern][1]);
    }
}

static double time_sweep(const struct plan *plan, const struct trace *trace, unsigned jobs,
                         clockid_t clock)
{
    FILE *nowhere = open_output("/dev/null");
    struct scenario scenario = {.trace = trace};
    double start = read_clock(clock);

    plan_prepare(plan, &scenario);
    sweep_run(plan, &scenario, jobs, nowhere, NULL);
    free(scenario.next_uses);
    fclose(nowhere);
    return read_clock(clock) - start;
}

/* The reading of the trace is left out. It is the same for both, so it would lower the ratio. */
static void show_curve(const struct trace *trace)
{
    static struct plan point, curve;
    double ratios[ROUNDS];

    policies_add(&point, "lru");
    policies_add(&curve, "lru");
    for (uint32_t i = 1; i <= CURVE_SIZES; i++)
        curve.sizes[curve.size_count++] = i * (trace->pages / CURVE_SIZES + 1);
    point.sizes[point.size_count++] = trace->pages / 2 + 1;
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = time_sweep(&curve, trace, 1, CLOCK_PROCESS_CPUTIME_ID) /
                        time_sweep(&point, trace, 1, CLOCK_PROCESS_CPUTIME_ID);
    printf("\nExact LRU at %d sizes takes %.1f times as long as at one\n", CURVE_SIZES,
           median(ratios));
}

/* By the wall clock, because threads are the point. Run it on an idle machine. */
static void show_sweep(struct plan *plan, const struct trace *trace)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    struct rusage usage;

    plan_add_default_sizes(plan, &(struct scenario){.trace = trace});
    double alone = time_sweep(plan, trace, 1, CLOCK_MONOTONIC);
    double together = time_sweep(plan, trace, cores, CLOCK_MONOTONIC);
    getrusage(RUSAGE_SELF, &usage);
    printf("A sweep of %zu runs: %.1f s on 1 thread, %.1f s on %ld, so %.2f times as fast\n",
           plan_length(plan), alone, together, cores, alone / together);
    printf("Peak memory: %ld MiB\n", usage.ru_maxrss / 1024);
}

int main(int argc, char **argv)
{
    static struct plan speed = {.sizes = {16, 128, 512}, .size_count = 3};
    static struct plan every = {.sizes = {GROWTH_FRAMES}, .size_count = 1}, sweep;

    policies_add(&speed, "lru");
    policies_add(&speed, "lru-war");
    every.view = VIEW_SAMPLED; /* so that "all" is those that run in both views */
    policies_add(&every, "all");
    policies_add(&sweep, "lru");
    policies_add(&sweep, "lru-war");
    policies_add(&sweep, "opt");

    struct trace trace = load(argc > 1 ? argv[1] : NULL);
    compare_with_counting(&speed, &trace);
    show_curve(&trace);
    trace_free(&trace);

    show_growth(&every);

    trace = load(argc > 1 ? argv[argc - 1] : NULL);
    show_sweep(&sweep, &trace);
    trace_free(&trace);
    return 0;
}
