/*
 * The processes stand in a line. Counting from the front, those whose needs fit in memory together
 * may run, and the rest are suspended. Now and then the one that has been suspended longest is
 * called to the front, which pushes the last of those that run out.
 */
#include "kernel/study/load_control.h"

#include "kernel/study/storage/disk.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"

/* Times are in reloads, so that they suit any disk and any memory: see reload_time(). */
#define RELOADS_IN_A_ROUND 40 /* in which every suspended process is called once */
#define RELOADS_AT_MOST    45 /* for which one stays suspended */

/* A process comes back only if this part of memory is left over, or it would soon go again. */
#define SPARE_PART 16

#define for_each_in_line(name)                                                                     \
    for (struct process * (name) = next_in_line(&line); (name);                                    \
         (name) = next_in_line(&(name)->study->load.place))

static enum load_control kind;
static struct link line = {&line, &line};
static uint32_t suspended_count;
static uint64_t last_call_at;

static struct process *next_in_line(const struct link *place)
{
    const struct study_process *part = LIST_NEXT(&line, place, struct study_process, load.place);

    return part ? part->process : NULL;
}

void load_control_set(enum load_control new_kind)
{
    kind = new_kind;
    need_set_measure(kind);
}

/* Shares and pinned pages both take frames that others cannot have, so they need a limit. */
uint32_t load_control_places(void)
{
    if (kind == LOAD_CONTROL_NONE && !study_settings->is_partitioned && !disk_latency())
        return MAX_PROCESSES;
    return MAX(MAX(scope_frames() / MIN_FRAMES, study_settings->share_count), 1);
}

static void move_before(struct link *place, struct process *process)
{
    if (place == &process->study->load.place)
        return;
    list_remove(&process->study->load.place);
    list_add_before(place, &process->study->load.place);
}

/* A child stands behind its parent, so that the processes of one job come and go together. */
void load_control_add(struct process *process)
{
    process->study->need.began_at = time_of_machine();
    list_add_before(current ? current->study->load.place.next : &line, &process->study->load.place);
}

/*
 * Likewise for the two ends of a pipe: neither gets far while the other is suspended. A process
 * that the clock wakes goes to the front, since it usually wants only a moment. Neither
 * holds if another of its threads is at work.
 */
void load_control_note_wake(struct process *sleeper)
{
    if (sleeper->study->load.is_beyond_cut && !process_wants_to_run(sleeper))
        move_before(current ? current->study->load.place.next : line.next, sleeper);
}

static uint64_t present_suspension(const struct load *load)
{
    return load->is_suspended ? time_of_machine() - load->suspended_at : 0;
}

uint64_t load_control_time_suspended(const struct process *process)
{
    return process->study->load.suspended_ticks + present_suspension(&process->study->load);
}

uint64_t load_control_longest_suspension(const struct process *process)
{
    return MAX(process->study->load.longest_suspension, present_suspension(&process->study->load));
}

static void set_suspended(struct process *process, bool is_suspended)
{
    struct load *load = &process->study->load;

    if (is_suspended == load->is_suspended)
        return;
    load->suspended_ticks = load_control_time_suspended(process);
    load->longest_suspension = load_control_longest_suspension(process);
    load->suspended_at = time_of_machine();
    load->is_suspended = is_suspended;
    load->suspensions += is_suspended;
    suspended_count += is_suspended ? 1 : -1;
}

void load_control_remove(struct process *process)
{
    set_suspended(process, false);
    list_remove(&process->study->load.place);
}

void load_control_note_turn(struct process *process)
{
    process->study->load.is_owed_turn = false;
    need_note_turn(process);
}

/* The frames that hold pages in use, those of suspended processes among them. */
static uint32_t frames_in_use(void)
{
    uint32_t frames = 0;

    for_each_in_line(process)
        if (need_of(process))
            frames +=
                working_set_of(process->space)->used - working_set_of(process->space)->evicted;
    return frames;
}

/* If the first process is still growing, room is kept for it to double. */
static bool has_room_for_newcomers(void)
{
    for_each_in_line(first)
        if (process_wants_to_run(first))
            return frames_in_use() + (need_is_unknown(first) ? need_of(first) : 0) < scope_frames();
    return true;
}

/* Needs are only estimates, so nobody is suspended for them until pages are being evicted. */
static bool memory_is_short(void)
{
    static uint64_t evictions;
    bool has_evicted = evictions != total_counters.of[COUNT_EVICTIONS];

    evictions = total_counters.of[COUNT_EVICTIONS];
    return has_evicted;
}

/* `needs` is the sum for this process and all that stand before it. */
static bool fits(const struct process *process, uint32_t needs, bool is_short)
{
    if (process->study->load.is_beyond_cut)
        return needs <= scope_frames() - scope_frames() / SPARE_PART;
    return needs <= scope_frames() || !is_short;
}

static void set_beyond_cut(struct process *process, bool is_beyond_cut)
{
    struct space *space = process->space;

    process->study->load.is_beyond_cut = is_beyond_cut;
    set_suspended(process, is_beyond_cut && process_wants_to_run(process));
    if (!space)
        return;
    working_set_of(space)->is_left_out = is_beyond_cut || !need_of(process);
    study_of(space)->is_suspended = is_beyond_cut;
    if (!is_beyond_cut)
        study_of(space)->swapped_out_to = 0;
}

/* The first that wants to run always may, so nobody can wait for ever on a suspended process. */
static void cut_line(void)
{
    uint32_t needs = 0, runners = 0, places = load_control_places();
    bool is_short = memory_is_short(), is_full = false;
    bool may_grow = has_room_for_newcomers();

    for_each_in_line(process) {
        needs += need_of(process);
        if (runners && (runners >= places || !fits(process, needs, is_short)))
            is_full = true;
        if (runners && need_is_unknown(process) && !may_grow)
            is_full = true;
        runners += process_wants_to_run(process);
        set_beyond_cut(process, is_full);
    }
}

/*
 * New processes that grow side by side fill memory with halves of working sets, and most of those
 * must then be swapped out. If they grow one after another, the late ones are stopped in time.
 */
static void defer_later_growers(void)
{
    bool has_grower = false;

    for_each_in_line(process) {
        process->study->load.is_deferred = has_grower && need_is_unknown(process);
        has_grower |= need_is_unknown(process);
    }
}

static struct process *longest_suspended(void)
{
    struct process *found = NULL;

    for_each_in_line(process)
        if (process->study->load.is_suspended &&
            (!found || process->study->load.suspended_at < found->study->load.suspended_at))
            found = process;
    return found;
}

/* Calls are spread evenly over a round, which makes each stay as long as it can be. */
static uint64_t time_of_call(const struct process *waiter)
{
    uint64_t since = MAX(last_call_at, waiter->study->load.suspended_at);

    return MIN(since + RELOADS_IN_A_ROUND * reload_time() / suspended_count,
               waiter->study->load.suspended_at + RELOADS_AT_MOST * reload_time());
}

/* Returns the time of the next call, or 0. */
static uint64_t call_next_in_turn(void)
{
    struct process *waiter = longest_suspended();
    const struct process *front = next_in_line(&line);

    /* In a few frames calls come so fast that the last one may not have had any use of the CPU. */
    if (!waiter || (front->study->load.is_owed_turn && process_wants_to_run(front)))
        return 0;
    if (time_of_machine() < time_of_call(waiter))
        return time_of_call(waiter);
    move_before(line.next, waiter);
    waiter->study->load.is_owed_turn = true;
    last_call_at = time_of_machine();
    cut_line();
    return 0;
}

uint64_t load_control_review(void)
{
    static bool had_work;
    bool has_work = kind != LOAD_CONTROL_NONE || process_count() > load_control_places();

    /* One more pass after the work has ended lets everybody back in. */
    if (has_work || had_work) {
        cut_line();
        defer_later_growers();
    }
    had_work = has_work;
    return suspended_count ? call_next_in_turn() : 0;
}
