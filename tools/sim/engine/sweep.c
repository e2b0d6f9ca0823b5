/* The workers of a sweep share the trace, and take runs from the plan until none is left. */
#include "tools/sim/engine/sweep.h"

#include <pthread.h>

#include "tools/sim/engine/logger.h"
#include "tools/sim/engine/lru_curve.h"

/* From this many sizes, one pass for all of them is faster than a run for each. */
#define SIZES_FOR_A_CURVE 4

struct sweep {
    const struct plan *plan;
    const struct scenario *scenario;
    uint64_t *process_references;
    FILE *out, *events;
    bool uses_curve;

    pthread_mutex_t lock;   /* guards the rest, and `out` */
    struct result *results; /* one is ready when it has its process_faults */
    size_t started, printed;
    bool has_noted_squeeze;
};

static struct result simulate(const struct sweep *sweep, struct run run)
{
    struct simulation simulation;

    simulation_start(&simulation, sweep->scenario, &run);
    if (sweep->events)
        logger_run(&simulation, &run, sweep->events);
    else
        simulation_run(&simulation);

    struct result result = {simulation.tally, simulation.process_faults};
    simulation.process_faults = NULL;
    simulation_free(&simulation);
    return result;
}

static bool is_on_curve(const struct sweep *sweep, size_t index)
{
    struct run run = plan_run(sweep->plan, index);

    return sweep->uses_curve && lru_curve_covers(&run);
}

/* Called with the lock held, which it lets go of while it works. */
static void make_run(struct sweep *sweep, size_t index)
{
    pthread_mutex_unlock(&sweep->lock);
    struct result result = simulate(sweep, plan_run(sweep->plan, index));
    pthread_mutex_lock(&sweep->lock);
    sweep->results[index] = result;
}

/* The same for the run at `first`, and for the like run at every other size. */
static void make_curve(struct sweep *sweep, size_t first)
{
    const struct plan *plan = sweep->plan;

    pthread_mutex_unlock(&sweep->lock);
    struct result *curve = lru_curve(sweep->scenario, plan->sizes, plan->size_count);
    pthread_mutex_lock(&sweep->lock);
    for (size_t i = 0; i < plan->size_count; i++)
        sweep->results[first + i * (plan_length(plan) / plan->size_count)] = curve[i];
    free(curve);
}

static void print_ready(struct sweep *sweep)
{
    for (; sweep->printed < plan_length(sweep->plan); sweep->printed++) {
        struct result *result = &sweep->results[sweep->printed];
        struct run run = plan_run(sweep->plan, sweep->printed);

        if (!plan_suits(&run, run.frames))
            continue;
        if (!result->process_faults)
            break;
        if (result->tally.was_squeezed && !sweep->has_noted_squeeze) {
            fprintf(stderr,
                    "note: %s wanted more than its frames, and then evicted as lru does; leave out "
                    "--frames for no limit\n",
                    run.name);
            sweep->has_noted_squeeze = true;
        }
        result_print(sweep->out, result, &run, sweep->scenario, sweep->process_references);
        free(result->process_faults);
    }
    fflush(sweep->out);
}

static void *work(void *argument)
{
    struct sweep *sweep = argument;

    pthread_mutex_lock(&sweep->lock);
    while (sweep->started < plan_length(sweep->plan)) {
        size_t index = sweep->started++;
        struct run run = plan_run(sweep->plan, index);

        if (!plan_suits(&run, run.frames))
            continue;
        if (!is_on_curve(sweep, index))
            make_run(sweep, index);
        else if (plan_size_index(sweep->plan, index) == 0)
            make_curve(sweep, index);
        print_ready(sweep);
    }
    pthread_mutex_unlock(&sweep->lock);
    return NULL;
}

static bool is_curve_worthwhile(const struct plan *plan, const struct scenario *scenario)
{
    for (size_t i = 0; plan->size_count >= SIZES_FOR_A_CURVE && !plan_size_index(plan, i); i++) {
        struct run run = plan_run(plan, i);

        if (lru_curve_covers(&run))
            return lru_curve_is_faithful(scenario->trace, run);
    }
    return false;
}

void sweep_run(const struct plan *plan, const struct scenario *scenario, unsigned jobs, FILE *out,
               FILE *events)
{
    struct sweep sweep = {
        .plan = plan,
        .scenario = scenario,
        .process_references = result_process_references(scenario),
        .out = out,
        .events = events,
        .uses_curve = !events && !scenario->has_disk && is_curve_worthwhile(plan, scenario),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .results = allocate(plan_length(plan), sizeof(struct result)),
    };
    pthread_t *threads = allocate(jobs, sizeof *threads);
    unsigned extra = 0;

    /* This thread works too, so the sweep gets done even if no other can be started. */
    while (!events && extra + 1 < jobs && extra + 1 < plan_length(plan) &&
           pthread_create(&threads[extra], NULL, work, &sweep) == 0)
        extra++;
    work(&sweep);
    while (extra > 0)
        pthread_join(threads[--extra], NULL);

    free(threads);
    free(sweep.results);
    free(sweep.process_references);
}
