/*
 * Down the page, a frame's cell holds only its page, and the bits and counters have columns of
 * their own. Across the page those would be far from their frame, so they go in its cell, as in
 * books.
 */
#include "tools/sim/teach/steps.h"

#include "mm/policy/lib/instance.h"
#include "tools/sim/engine/storage.h"

static void list_add(struct page_list *list, const struct policy_page *page)
{
    list->pages = reallocate(list->pages, list->length + 1, sizeof *page);
    list->pages[list->length++] = *page;
}

static void note_victim(struct policy_observer *observer, struct policy *policy UNUSED,
                        enum policy_event event, const struct policy_page *page)
{
    struct steps *steps = (struct steps *)observer;

    if (event == POLICY_EVICT)
        list_add(&steps->met[FATE_EVICTED], page);
}

static void note_transfer(void *context, enum transfer_event event, const struct policy_page *page)
{
    struct steps *steps = context;

    if (event == PAGE_READ_AHEAD)
        list_add(&steps->met[FATE_READ_AHEAD], page);
    else if (event == PAGE_WASTED)
        list_add(&steps->met[FATE_WASTED], page);
    else if (event == PAGE_CLEANED)
        list_add(&steps->met[FATE_CLEANED], page);
    steps->has_read_ahead |= event == PAGE_READ_AHEAD;
}

static void begin_step(struct steps *steps)
{
    for (enum fate fate = 0; fate < FATES; fate++)
        steps->met[fate].length = 0;
    steps->waited_ns = storage_waited_ns(&steps->simulation);
}

static const struct frame_pool *pool_with(const struct steps *steps, uint32_t frame)
{
    const struct frame_pool *pool = steps->simulation.pools;

    while (steps->simulation.frames + frame >= pool->frames + pool->frame_count)
        pool++;
    return pool;
}

/* NULL unless a policy holds the frame's page. So no policy is asked about one that waits. */
static const struct policy_page *page_in(const struct steps *steps, uint32_t frame)
{
    const struct policy_page *page = &steps->simulation.frames[frame];

    return simulation_holds_page(&steps->simulation, page) ? page : NULL;
}

static bool is_waiting(const struct steps *steps, uint32_t frame)
{
    const struct policy_page *page = &steps->simulation.frames[frame];

    return storage_waiting_page(&steps->simulation, page->key.number) == page;
}

/* In place of the bit or the counter of a frame that no policy holds. */
static const char *no_mark(const struct steps *steps, uint32_t frame)
{
    return is_waiting(steps, frame) ? "-" : ".";
}

/*
 * While a frame is free, books draw the hand at the one that will be filled next. That holds only
 * until pages are read ahead: then they no longer join the policy in the order of their frames.
 */
static struct page_marks marks_of(const struct steps *steps, uint32_t frame)
{
    const struct frame_pool *pool = pool_with(steps, frame);
    struct page_marks marks = {0};

    if (page_in(steps, frame) && pool->policy->type->mark)
        pool->policy->type->mark(pool->policy, page_in(steps, frame), &marks);
    if (pool->free_count && steps->kinds.is_under_hand && !steps->has_read_ahead) {
        marks.is_under_hand = pool->free[pool->free_count - 1] == &steps->simulation.frames[frame];
        marks.is_under_front_hand = false;
    }
    return marks;
}

static void write_page(struct steps *steps, uint32_t page, bool has_star)
{
    grid_extend(&steps->grid, "%s%s", trace_page_name(steps->simulation.scenario->trace, page).text,
                has_star ? "*" : "");
}

static void write_counter(struct grid *grid, struct page_marks marks)
{
    if (!marks.counter_bits)
        grid_extend(grid, "%" PRIu64, marks.counter);
    for (unsigned bit = marks.counter_bits; bit-- > 0;)
        grid_extend(grid, "%d", (int)(marks.counter >> bit & 1));
}

static void add_frame(struct steps *steps, uint32_t frame)
{
    const struct policy_page *page = page_in(steps, frame);
    struct page_marks marks = steps->is_across ? marks_of(steps, frame) : (struct page_marks){0};
    struct grid *grid = &steps->grid;

    if (is_waiting(steps, frame)) {
        grid_add(grid, "[");
        write_page(steps, steps->simulation.frames[frame].key.number, false);
        grid_extend(grid, "]");
        return;
    }
    grid_add(grid, "%s%s%s", marks.is_under_front_hand ? "+" : "", marks.is_under_hand ? ">" : "",
             page ? "" : ".");
    if (page)
        write_page(steps, page->key.number, page->dirty);
    if (page && marks.has_reference_bit && steps->shows_dirty_bits)
        grid_extend(grid, "(%d,%d)", marks.is_referenced, page->dirty);
    else if (marks.has_reference_bit)
        grid_extend(grid, "(%d)", marks.is_referenced);
    if (marks.counter_name) {
        grid_extend(grid, ":");
        write_counter(grid, marks);
    }
}

static void add_bits(struct steps *steps, bool are_dirty_bits)
{
    grid_add(&steps->grid, "%s", "");
    for (uint32_t i = 0; i < steps->frames_shown; i++) {
        const struct policy_page *page = page_in(steps, i);

        if (page)
            grid_extend(&steps->grid, "%d",
                        are_dirty_bits ? page->dirty : marks_of(steps, i).is_referenced);
        else
            grid_extend(&steps->grid, "%s", no_mark(steps, i));
    }
}

/* With shares, each process has a hand. */
static void add_hands(struct steps *steps, bool is_front)
{
    const char *separator = "";

    grid_add(&steps->grid, "%s", "");
    for (uint32_t i = 0; i < steps->frames_shown; i++) {
        if (is_front ? marks_of(steps, i).is_under_front_hand : marks_of(steps, i).is_under_hand) {
            grid_extend(&steps->grid, "%sf%u", separator, i + 1);
            separator = ",";
        }
    }
    if (!*separator)
        grid_extend(&steps->grid, "-");
}

static void add_marks(struct steps *steps)
{
    if (steps->kinds.has_reference_bit)
        add_bits(steps, false);
    if (steps->shows_dirty_bits)
        add_bits(steps, true);
    if (steps->kinds.is_under_hand)
        add_hands(steps, false);
    if (steps->kinds.is_under_front_hand)
        add_hands(steps, true);
    for (uint32_t i = 0; steps->kinds.counter_name && i < steps->frames_shown; i++) {
        grid_add(&steps->grid, "%s", page_in(steps, i) ? "" : no_mark(steps, i));
        if (page_in(steps, i))
            write_counter(&steps->grid, marks_of(steps, i));
    }
}

static void add_mark_headings(struct steps *steps)
{
    const bool is_shown[] = {steps->kinds.has_reference_bit, steps->shows_dirty_bits,
                             steps->kinds.is_under_hand, steps->kinds.is_under_front_hand};
    const char *const names[] = {"R", "M", "hand", "front"};

    for (size_t i = 0; i < ARRAY_LENGTH(is_shown); i++)
        if (is_shown[i])
            grid_add(&steps->grid, "%s", names[i]);
    for (uint32_t i = 0; steps->kinds.counter_name && i < steps->frames_shown; i++)
        grid_add(&steps->grid, "%s%u", steps->kinds.counter_name, i + 1);
}

static void add_values(struct steps *steps, const struct policy *policy, bool as_heading)
{
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = policy_describe(policy, values);

    for (struct policy_value *value = values; value < values + count; value++) {
        if (value->is_counter)
            continue;
        if (as_heading || value->word)
            grid_add(&steps->grid, "%s", as_heading ? value->name : value->word);
        else
            grid_add(&steps->grid, "%" PRIu64, value->number);
    }
}

static void add_heading(struct steps *steps)
{
    const char *const names[] = {"step", "page", "result"};
    const char *const fates[FATES] = {"victim", "ahead", "wasted", "cleaned"};

    grid_start_row(&steps->grid);
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
        grid_add(&steps->grid, "%s", names[i]);
    for (enum fate fate = 0; fate < FATES; fate++)
        if (steps->shows_fate[fate])
            grid_add(&steps->grid, "%s", fates[fate]);
    if (steps->simulation.scenario->has_disk_times)
        grid_add(&steps->grid, "wait");
    for (uint32_t i = 0; i < steps->frames_shown; i++)
        grid_add(&steps->grid, "f%u", i + 1);
    add_values(steps, steps->simulation.pools->policy, true);
    if (!steps->is_across)
        add_mark_headings(steps);
    if (steps->simulation.varies_in_size)
        grid_add(&steps->grid, "resident");
}

static void add_pages(struct steps *steps, const struct page_list *list)
{
    grid_add(&steps->grid, "%s", list->length ? "" : "-");
    for (uint32_t i = 0; i < list->length; i++) {
        grid_extend(&steps->grid, "%s", i ? "," : "");
        write_page(steps, list->pages[i].key.number, list->pages[i].dirty);
    }
}

static void add_wait(struct steps *steps)
{
    uint64_t waited_ns = storage_waited_ns(&steps->simulation) - steps->waited_ns;

    if (waited_ns)
        grid_add(&steps->grid, "%.15g", (double)waited_ns / 1000);
    else
        grid_add(&steps->grid, "-");
}

/* What follows the result in a row. The values are those of this policy instance. */
static void add_state(struct steps *steps, const struct policy *policy)
{
    for (enum fate fate = 0; fate < FATES; fate++)
        if (steps->shows_fate[fate])
            add_pages(steps, &steps->met[fate]);
    if (steps->simulation.scenario->has_disk_times)
        add_wait(steps);
    for (uint32_t i = 0; i < steps->frames_shown; i++)
        add_frame(steps, i);
    add_values(steps, policy, false);
    if (!steps->is_across)
        add_marks(steps);
    if (steps->simulation.varies_in_size)
        grid_add(&steps->grid, "%u", steps->simulation.resident);
}

/* A row for something that is not a reference. */
static void add_moment(struct steps *steps, const char *name)
{
    grid_start_row(&steps->grid);
    grid_add(&steps->grid, "%s", name);
    grid_add(&steps->grid, "-");
    grid_add(&steps->grid, "-");
    begin_step(steps);
    add_state(steps, steps->simulation.pools->policy);
}

/* A policy remembers only why it chose its latest victim. */
static void add_reasons(struct steps *steps, const struct policy *policy)
{
    const char *opening = steps->met[FATE_EVICTED].length > 1 ? "why the last: " : "why: ";
    struct grid *grid = &steps->grid;
    struct policy_term term;
    int64_t total = 0;
    unsigned count = 0;

    for (; policy->type->why && policy->type->why(policy, count, &term); count++) {
        grid_note(grid, "%s%s=%s %+d", count ? ", " : opening, term.feature, term.value,
                  term.points);
        total += term.points;
    }
    if (count)
        grid_note(grid, " = %+" PRId64, total);
}

static const char *result_of(const struct steps *steps, uint32_t page)
{
    if (steps->simulation.frame_of[page])
        return steps->is_across ? "-" : "hit";
    if (storage_waiting_page(&steps->simulation, page))
        return steps->is_across ? "U" : "first-use";
    return steps->is_across ? "F" : "fault";
}

static void add_reference(struct steps *steps)
{
    struct simulation *simulation = &steps->simulation;
    uint32_t index = simulation->references_made;
    uint32_t reference = simulation->scenario->trace->references[index];
    const struct policy *policy = simulation_pool_of(simulation, reference_page(reference))->policy;
    const char *result = result_of(steps, reference_page(reference));

    begin_step(steps);
    simulation_advance(simulation, 1);

    grid_start_row(&steps->grid);
    grid_add(&steps->grid, "%u", index + 1);
    grid_add(&steps->grid, "%s", "");
    write_page(steps, reference_page(reference), reference_is_write(reference));
    grid_add(&steps->grid, index < simulation->scenario->warmup ? "(%s)" : "%s", result);
    add_state(steps, policy);
    if (steps->met[FATE_EVICTED].length)
        add_reasons(steps, policy);
}

/* The marks that a policy uses show only on its pages, so this looks at them after a whole run. */
static void choose_columns(struct steps *steps, const struct scenario *scenario,
                           const struct run *run)
{
    struct simulation *simulation = &steps->simulation;

    simulation_start(simulation, scenario, run);
    simulation_run(simulation);
    steps->frames_shown = simulation->frame_count <= STEPS_MAX_FRAMES ? simulation->frame_count : 0;

    struct page_marks kinds = {0};
    for (uint32_t i = 0; i < steps->frames_shown; i++) {
        struct page_marks marks = marks_of(steps, i);

        kinds.has_reference_bit |= marks.has_reference_bit;
        kinds.is_under_hand |= marks.is_under_hand;
        kinds.is_under_front_hand |= marks.is_under_front_hand;
        kinds.counter_name = marks.counter_name ? marks.counter_name : kinds.counter_name;
    }
    steps->kinds = kinds;
    steps->shows_dirty_bits = kinds.has_reference_bit && scenario_has_writes(scenario);
    steps->shows_fate[FATE_EVICTED] = true;
    steps->shows_fate[FATE_READ_AHEAD] = steps->shows_fate[FATE_WASTED] = run->ahead.type != NULL;
    steps->shows_fate[FATE_CLEANED] = scenario->page_out.high > 0;
    simulation_free(simulation);
}

void steps_make(struct steps *steps, const struct scenario *scenario, const struct run *run,
                bool is_across)
{
    struct simulation *simulation = &steps->simulation;

    *steps = (struct steps){.observer = {note_victim}, .is_across = is_across};
    choose_columns(steps, scenario, run);
    simulation_start(simulation, scenario, run);
    if (simulation->storage)
        storage_observe(simulation, note_transfer, steps);
    simulation_preload(simulation);
    for (uint32_t i = 0; i < simulation->pool_count; i++)
        simulation->pools[i].policy->observer = &steps->observer;

    add_heading(steps);
    if (scenario->preload_count)
        add_moment(steps, "start");
    for (;;) {
        while (simulation_tick_if_due(simulation))
            if (run->spec.type->tick)
                add_moment(steps, "tick");
        if (simulation->references_made == scenario->trace->length)
            break;
        add_reference(steps);
    }
    if (simulation->storage)
        storage_tally(simulation);
}

void steps_free(struct steps *steps)
{
    simulation_free(&steps->simulation);
    grid_free(&steps->grid);
    for (enum fate fate = 0; fate < FATES; fate++)
        free(steps->met[fate].pages);
}
