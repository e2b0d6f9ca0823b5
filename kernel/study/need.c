/* Says when a window of kernel/study/working_set.h ends, and watches new processes grow. */
#include "kernel/study/need.h"

#include "kernel/study/storage/disk.h"
#include "kernel/study/working_set.h"
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"

#define LATENCY_IF_NOT_GIVEN 1000
#define RELOADS_OF_YOUTH     10 /* for which a process counts as new */

static enum load_control kind;
static uint32_t page_time; /* the latency, in ticks */

void need_set_measure(enum load_control new_kind)
{
    kind = new_kind;
    page_time = timer_ticks_from(disk_latency() ? disk_latency() : LATENCY_IF_NOT_GIVEN);
}

uint64_t reload_time(void)
{
    return (uint64_t)scope_frames() * page_time;
}

/*
 * Denning's window has a fixed length: a page that is used less often than once in a reload costs
 * little to fetch again. Page-fault frequency lets a need grow for as long as the process faults,
 * and cuts it back to the pages in use once the faults have stopped.
 */
static bool window_is_over(const struct need *need, uint64_t cpu_time)
{
    if (kind == LOAD_CONTROL_WORKING_SET)
        return cpu_time - need->window_began_at >= reload_time();
    return cpu_time - MAX(need->window_began_at, need->last_fault_at) >= reload_time() / 4;
}

void need_note_turn(struct process *process)
{
    struct need *need = &process->study->need;
    uint64_t cpu_time = process->study->cpu_time.ticks;

    need->last_ran_at = time_of_machine();
    if (kind == LOAD_CONTROL_NONE || !process->space)
        return;
    if (need->faults != process->counters.of[COUNT_FAULTS])
        need->last_fault_at = cpu_time;
    need->faults = process->counters.of[COUNT_FAULTS];
    if (working_set_size(process->space) > need->peak) {
        need->peak = working_set_size(process->space);
        need->grew_at = cpu_time;
    }
    if (window_is_over(need, cpu_time)) {
        sampler_collect(0); /* otherwise only a fault reads the accessed bits */
        working_set_end_window(process->space);
        need->window_began_at = cpu_time;
    }
}

uint32_t need_of(const struct process *process)
{
    if (kind == LOAD_CONTROL_NONE || !process->space)
        return 0;

    /* One that sleeps for a moment, on a pipe say, still needs its frames. */
    bool has_run_lately = time_of_machine() - process->study->need.last_ran_at < reload_time();
    return process_wants_to_run(process) || has_run_lately ? working_set_size(process->space) : 0;
}

/* It is growing if it takes new pages faster than the disk could write them and read them back. */
bool need_is_unknown(const struct process *process)
{
    return kind != LOAD_CONTROL_NONE && process_wants_to_run(process) &&
           process->study->cpu_time.ticks - process->study->need.grew_at < 2 * page_time &&
           time_of_machine() - process->study->need.began_at < RELOADS_OF_YOUTH * reload_time();
}
