/* Checks a plan, chooses the sizes that were not given, and lists the runs. */
#include "tools/sim/engine/plan.h"

#include "mm/policy/lib/spec.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/variable_size.h"

static uint64_t sum_of_shares(const struct plan *plan)
{
    uint64_t sum = 0;

    for (size_t i = 0; i < plan->share_count; i++)
        sum += plan->shares[i];
    return sum;
}

bool plan_suits(const struct run *policy, uint32_t frames)
{
    char error[POLICY_ERROR_SIZE];

    return policy_spec_check(&policy->spec, frames, error);
}

void plan_note_skipped(const struct plan *plan)
{
    size_t all = plan->policy_count * plan->size_count, skipped = 0, last = 0;
    char error[POLICY_ERROR_SIZE];

    for (size_t i = 0; i < all; i++) {
        if (!plan_suits(&plan->policies[i % plan->policy_count],
                        plan->sizes[i / plan->policy_count])) {
            skipped++;
            last = i;
        }
    }
    if (!skipped)
        return;

    const struct run *example = &plan->policies[last % plan->policy_count];
    policy_spec_check(&example->spec, plan->sizes[last / plan->policy_count], error);
    if (skipped == all)
        give_up("no combination of parameters suits any of the sizes: %s", error);
    fprintf(stderr,
            "note: skipped %zu of %zu combinations of a policy and a size, such as %s (%s)\n",
            skipped, all, example->name, error);
}

void plan_settle_percentages(struct plan *plan, uint32_t pages)
{
    size_t count = plan->size_count;

    plan->size_count = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t size = plan->sizes[i];
        bool is_new = true;

        if (plan->is_percentage[i])
            size = size * pages / 100 / PLAN_ONE_PERCENT;
        if (size == 0)
            fprintf(stderr, "note: skipped %g%% of %u pages, which is less than one frame\n",
                    (double)plan->sizes[i] / PLAN_ONE_PERCENT, pages);
        for (size_t j = 0; j < plan->size_count; j++)
            is_new &= plan->sizes[j] != size;
        plan->is_percentage[i] = false;
        if (size && is_new)
            plan->sizes[plan->size_count++] = MIN(size, PLAN_MAX_FRAMES);
    }
    if (!plan->size_count)
        give_up("no size is left; the trace has only %u pages", pages);
}

static bool suits_every_policy(const struct plan *plan, uint32_t size,
                               char error[POLICY_ERROR_SIZE])
{
    for (size_t i = 0; i < plan->policy_count; i++)
        if ((!plan->policies[i].is_from_range || plan->share_count) &&
            !policy_spec_check(&plan->policies[i].spec, size, error))
            return false;
    return true;
}

static void add_spread_of_sizes(struct plan *plan, uint32_t pages)
{
    static const uint32_t percentages[PLAN_DEFAULT_SIZES] = {2, 5, 10, 20, 35, 50, 70, 90};
    char error[POLICY_ERROR_SIZE];

    for (uint32_t i = 0; i < PLAN_DEFAULT_SIZES; i++) {
        /* An exercise of a few pages gets every size; a real trace gets round numbers. */
        uint32_t size = pages <= PLAN_DEFAULT_SIZES ? i + 1 : (pages * percentages[i] + 99) / 100;
        uint32_t unit = 1;

        while (size / unit >= 100)
            unit *= 10;
        size -= size % unit;

        bool is_new = !plan->size_count || size > plan->sizes[plan->size_count - 1];
        bool is_only_hope = !plan->size_count && i == PLAN_DEFAULT_SIZES - 1;
        if (is_only_hope || (is_new && size <= pages && suits_every_policy(plan, size, error)))
            plan->sizes[plan->size_count++] = size;
    }
}

void plan_add_default_sizes(struct plan *plan, const struct scenario *scenario)
{
    bool all_vary = true;

    for (size_t i = 0; i < plan->policy_count; i++)
        all_vary &= variable_size_applies(plan->policies[i].spec.type);

    if (plan->share_count)
        plan->sizes[plan->size_count++] = sum_of_shares(plan);
    else if (all_vary) /* such a policy chooses its own size, so give it room for any */
        plan->sizes[plan->size_count++] = scenario_pages(scenario);
    else if (scenario->preload_count)
        plan->sizes[plan->size_count++] = scenario->preload_count;
    else
        add_spread_of_sizes(plan, scenario->trace->pages);
}

static bool has_partitioned_scope(const struct plan *plan)
{
    return plan->is_partitioned[0] || plan->is_partitioned[1];
}

void plan_check(const struct plan *plan)
{
    char error[POLICY_ERROR_SIZE];
    uint64_t sum = sum_of_shares(plan);

    if (plan->share_count && !has_partitioned_scope(plan))
        give_up("--shares needs --scope partitioned");
    if (sum > PLAN_MAX_FRAMES)
        give_up("the shares add up to more than the limit of %u frames", PLAN_MAX_FRAMES);
    for (size_t i = 0; i < plan->share_count; i++)
        if (!suits_every_policy(plan, plan->shares[i], error))
            give_up("%s", error);
    for (size_t i = 0; i < plan->size_count; i++) {
        if (plan->is_percentage[i])
            continue;
        if (!suits_every_policy(plan, plan->sizes[i], error))
            give_up("%s", error);
        if (sum > plan->sizes[i])
            give_up("the shares add up to %u, but there are only %u frames", (uint32_t)sum,
                    plan->sizes[i]);
    }
}

static _Noreturn void ask_for_shares(const struct trace *trace)
{
    char names[200] = "";

    for (uint32_t i = 0; i < MIN(trace->process_count, 8u); i++)
        APPEND(names, "%s%.16s", i ? ", " : "", trace->processes[i].label);
    give_up("--scope partitioned needs --shares: the frames of each of the trace's %u processes, "
            "in the order in which they first appear (%s%s)%s",
            trace->process_count, names, trace->process_count > 8 ? ", ..." : "",
            trace->recording.version
                ? ". For shares that the kernel chooses, give the program to compare"
                : "");
}

static void check_shares(const struct plan *plan, const struct trace *trace)
{
    if (has_partitioned_scope(plan) && !plan->share_count && trace->process_count > 1)
        ask_for_shares(trace);
    if (plan->share_count && plan->share_count != trace->process_count)
        give_up("--shares lists %zu, but the trace has %u process%s; give one share for each",
                plan->share_count, trace->process_count, trace->process_count == 1 ? "" : "es");
}

static void check_preloaded_pages(const struct plan *plan, const struct scenario *scenario)
{
    for (size_t i = 0; i < plan->size_count; i++)
        if (scenario->preload_count > plan->sizes[i])
            give_up("--preload names %u pages, which do not fit in --frames %u",
                    scenario->preload_count, plan->sizes[i]);

    uint32_t *counts = allocate(plan->share_count, sizeof *counts);
    for (uint32_t i = 0; plan->share_count && i < scenario->preload_count; i++) {
        uint32_t page = scenario->preloaded[i].page, process = scenario->trace->process_of[page];

        if (++counts[process] > plan->shares[process]) {
            free(counts);
            give_up("--preload names page %s, which does not fit in its share of %u",
                    trace_page_name(scenario->trace, page).text, plan->shares[process]);
        }
    }
    free(counts);
}

void plan_prepare(const struct plan *plan, struct scenario *scenario)
{
    plan_check(plan);
    if (scenario->has_disk && has_partitioned_scope(plan))
        give_up("a trace can have a disk, read-ahead or --page-out only in the global scope");
    check_shares(plan, scenario->trace);
    check_preloaded_pages(plan, scenario);
    for (size_t i = 0; i < plan->policy_count; i++)
        if (plan->policies[i].spec.type == &opt_type && !scenario->next_uses)
            scenario->next_uses = opt_find_next_uses(scenario);
}

static size_t runs_of_a_size(const struct plan *plan)
{
    return plan->policy_count * (plan->scope_count ? plan->scope_count : 1);
}

size_t plan_length(const struct plan *plan)
{
    return plan->size_count * runs_of_a_size(plan);
}

size_t plan_size_index(const struct plan *plan, size_t index)
{
    return index / runs_of_a_size(plan);
}

struct run plan_run(const struct plan *plan, size_t index)
{
    struct run run = plan->policies[index % plan->policy_count];

    run.frames = plan->sizes[plan_size_index(plan, index)];
    if (plan->ample_frames && variable_size_applies(run.spec.type))
        run.frames = plan->ample_frames;
    run.view = plan->view;
    run.is_partitioned = plan->is_partitioned[index % runs_of_a_size(plan) / plan->policy_count];
    run.shares = run.is_partitioned ? plan->shares : NULL;
    return run;
}
