/*
 * Drives a policy with a trace, and counts as the kernel does when it replays one. As there, the
 * pages of all the trace's processes lie in one address space, each process's in a range of its
 * own.
 */
#include "tools/sim/engine/simulation.h"

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/sample.h"
#include "mm/policy/lib/values.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/storage.h"
#include "tools/sim/engine/variable_size.h"

const char *const view_names[] = {[VIEW_EXACT] = "exact", [VIEW_SAMPLED] = "sampled", NULL};

static void start_pool(struct simulation *simulation, struct frame_pool *pool,
                       const struct policy_spec *spec, uint32_t capacity)
{
    pool->policy = policy_init(allocate(1, policy_size(spec, capacity)), spec, capacity, capacity);
    pool->policy->has_ticks = scenario_has_ticks(simulation->scenario);
    if (spec->type == &opt_type)
        opt_foresee(pool->policy, simulation->scenario, &simulation->now);
    pool->frame_count = min_u32(capacity, scenario_pages(simulation->scenario));
    simulation->frame_count += pool->frame_count;
}

static void hand_out_frames(struct simulation *simulation)
{
    struct policy_page *next = allocate(simulation->frame_count, sizeof *next);

    simulation->frames = next;
    for (uint32_t i = 0; i < simulation->pool_count; i++) {
        struct frame_pool *pool = &simulation->pools[i];

        pool->frames = next;
        next += pool->frame_count;
        pool->free = allocate(pool->frame_count, sizeof(struct policy_page *));
        for (; pool->free_count < pool->frame_count; pool->free_count++)
            pool->free[pool->free_count] = next - 1 - pool->free_count;
    }
}

void simulation_start(struct simulation *simulation, const struct scenario *scenario,
                      const struct run *run)
{
    const struct trace *trace = scenario->trace;
    uint32_t pool_count = run->shares ? trace->process_count : 1;

    *simulation = (struct simulation){
        .scenario = scenario,
        .view = run->spec.type == &opt_type ? VIEW_EXACT : run->view,
        .varies_in_size = variable_size_applies(run->spec.type),
        .pools = allocate(pool_count, sizeof(struct frame_pool)),
        .pool_count = pool_count,
        .process_faults = allocate(trace->process_count, sizeof(uint64_t)),
        .frame_of = allocate(trace->span, sizeof(struct policy_page *)),
        .history = allocate(trace->span, sizeof(uint8_t)),
    };
    for (uint32_t i = 0; i < pool_count; i++)
        start_pool(simulation, &simulation->pools[i], &run->spec,
                   run->shares ? run->shares[i] : run->frames);
    hand_out_frames(simulation);
    if (scenario->has_disk)
        storage_start(simulation, run);
}

static void evict(struct simulation *simulation, struct frame_pool *pool)
{
    if (simulation->storage)
        storage_evict(simulation);
    else
        simulation_evict(simulation, policy_evict(pool->policy));
}

static void release_surplus(struct simulation *simulation, struct frame_pool *pool)
{
    while (simulation->varies_in_size && variable_size_has_surplus(pool->policy))
        evict(simulation, pool);
}

static void fault(struct simulation *simulation, struct frame_pool *pool, uint32_t number,
                  bool is_write)
{
    struct policy *policy = pool->policy;

    if (simulation->storage) {
        storage_miss(simulation, number, is_write);
        return;
    }
    if (simulation->view == VIEW_SAMPLED)
        sample_report(policy);
    policy_fault(policy, (struct page_key){.number = number});
    release_surplus(simulation, pool);
    if (policy->resident == policy->capacity) {
        simulation->tally.was_squeezed = simulation->varies_in_size;
        evict(simulation, pool);
    }

    struct policy_page *page = simulation_fill_frame(simulation, number);
    page->dirty = is_write;
    policy_insert(policy, page);
    simulation->frame_of[number] = page;
    simulation_count_fault(simulation, number);
}

static inline void hit(struct policy *policy, struct policy_page *page, bool is_write,
                       enum view view)
{
    if (is_write)
        page->dirty = true;
    if (view == VIEW_EXACT)
        policy_hit(policy, page);
    else
        sample_add(policy, page);
}

/* The loop in which long traces spend their time: one pool, which only a fault changes. */
static void make_plain_references(struct simulation *simulation, uint32_t first, uint32_t end)
{
    /* Copies, or the compiler would load them again after every call of the policy. */
    const uint32_t *references = simulation->scenario->trace->references;
    struct policy_page **frame_of = simulation->frame_of;
    struct policy *policy = simulation->pools->policy;
    enum view view = simulation->view;

    for (uint32_t i = first; i < end; i++) {
        uint32_t reference = references[i];
        struct policy_page *page = frame_of[reference_page(reference)];

        simulation->now = (int32_t)i;
        if (page)
            hit(policy, page, reference_is_write(reference), view);
        else
            fault(simulation, simulation->pools, reference_page(reference),
                  reference_is_write(reference));
    }
}

static void make_reference(struct simulation *simulation, uint32_t index)
{
    uint32_t reference = simulation->scenario->trace->references[index];
    struct frame_pool *pool = simulation_pool_of(simulation, reference_page(reference));
    struct policy_page *page = simulation->frame_of[reference_page(reference)];

    simulation->now = (int32_t)index;
    if (page) {
        hit(pool->policy, page, reference_is_write(reference), simulation->view);
        if (simulation->view == VIEW_EXACT) /* as a sample does, for the cleaner */
            page->last_reported = ++pool->policy->reports;
        release_surplus(simulation, pool);
    } else {
        fault(simulation, pool, reference_page(reference), reference_is_write(reference));
    }
    simulation->tally.resident_sum += simulation->resident;
    if (simulation->resident > simulation->tally.peak_resident)
        simulation->tally.peak_resident = simulation->resident;
}

static void forget_counts(struct simulation *simulation)
{
    simulation->tally = (struct tally){0};
    memset(simulation->process_faults, 0,
           simulation->scenario->trace->process_count * sizeof(uint64_t));
    if (simulation->storage)
        storage_forget_counts(simulation);
}

/* The R bits are set last, because a fault can change those of other pages. */
void simulation_preload(struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    const struct preloaded *first = scenario->preloaded;

    for (uint32_t i = 0; i < scenario->preload_step_count; i++) {
        struct preload_step step = scenario->preload_steps[i];
        struct frame_pool *pool = simulation_pool_of(simulation, step.page);

        simulation->now = (int32_t)i - (int32_t)scenario->preload_step_count;
        if (simulation->frame_of[step.page])
            policy_hit(pool->policy, simulation->frame_of[step.page]);
        else
            fault(simulation, pool, step.page, step.is_write);
    }
    for (uint32_t i = 0; i < scenario->preload_count; i++) {
        struct policy *policy = simulation_pool_of(simulation, first[i].page)->policy;

        if (first[i].gives_reference_bit && policy->type->set_referenced)
            policy->type->set_referenced(policy, simulation->frame_of[first[i].page],
                                         first[i].is_referenced);
    }
    forget_counts(simulation);
}

bool simulation_tick_if_due(struct simulation *simulation)
{
    if (scenario_tick_at(simulation->scenario, simulation->ticks_made) !=
        simulation->references_made)
        return false;
    simulation->ticks_made++;
    for (uint32_t i = 0; i < simulation->pool_count; i++) {
        struct policy *policy = simulation->pools[i].policy;

        if (!policy->type->tick)
            break;
        if (simulation->view == VIEW_SAMPLED)
            sample_report(policy);
        policy->type->tick(policy);
    }
    return true;
}

/* The references must not reach past a tick, or past the end of the warm-up. */
void simulation_advance(struct simulation *simulation, uint32_t count)
{
    uint32_t first = simulation->references_made, end = first + count;

    if (simulation->pool_count == 1 && !simulation->varies_in_size &&
        !(simulation->view == VIEW_EXACT && simulation->scenario->page_out.high))
        make_plain_references(simulation, first, end);
    else
        for (uint32_t i = first; i < end; i++)
            make_reference(simulation, i);
    simulation->references_made = end;
    if (end == simulation->scenario->warmup)
        forget_counts(simulation);
}

static void run_until(struct simulation *simulation, uint32_t end)
{
    while (simulation->references_made < end) {
        while (simulation_tick_if_due(simulation))
            continue;

        uint32_t tick = scenario_tick_at(simulation->scenario, simulation->ticks_made);
        simulation_advance(simulation, min_u32(end, tick) - simulation->references_made);
    }
}

/* Adds the counters that the policy instances keep themselves, or takes them away. */
static void add_policy_counters(struct simulation *simulation, int sign)
{
    struct tally *tally = &simulation->tally;

    for (uint32_t i = 0; i < simulation->pool_count; i++) {
        struct policy_value values[POLICY_MAX_VALUES];
        unsigned count = policy_describe(simulation->pools[i].policy, values);

        tally->own_count = 0;
        for (const struct policy_value *value = values; value < values + count; value++) {
            if (value->is_counter) {
                tally->own[tally->own_count].name = value->name;
                tally->own[tally->own_count++].number += sign * value->number;
            }
        }
    }
}

void simulation_run(struct simulation *simulation)
{
    simulation_preload(simulation);
    run_until(simulation, simulation->scenario->warmup);
    if (simulation->scenario->warmup || simulation->scenario->preload_count)
        add_policy_counters(simulation, -1);
    run_until(simulation, simulation->scenario->trace->length);
    add_policy_counters(simulation, 1);
    if (simulation->storage)
        storage_tally(simulation);
}

void simulation_free(struct simulation *simulation)
{
    for (uint32_t i = 0; i < simulation->pool_count; i++) {
        free(simulation->pools[i].policy);
        free((void *)simulation->pools[i].free);
    }
    if (simulation->storage)
        storage_free(simulation);
    free(simulation->pools);
    free(simulation->process_faults);
    free(simulation->frames);
    free((void *)simulation->frame_of);
    free(simulation->history);
}

struct tally simulation_count(const struct scenario *scenario, struct run run)
{
    struct simulation simulation;

    simulation_start(&simulation, scenario, &run);
    simulation_run(&simulation);
    simulation_free(&simulation);
    return simulation.tally;
}
