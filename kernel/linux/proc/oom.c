/* The out-of-memory killer: chooses the largest process to end, so that the others can go on. */
#include "kernel/layer.h"
#include "kernel/linux/proc/state.h"
#include "kernel/proc/exit.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

/* A process can ask to be counted as larger or smaller than it is, in /proc/PID/oom_score_adj. */
static uint32_t pages_held(const struct process *process)
{
    int bias = process->linux->oom_bias, memory = scope_frames() + swap_size();

    if (!process->space || process->linux->is_spared || bias == -OOM_BIAS_LIMIT)
        return 0;

    struct space_usage usage = space_usage(process->space);
    int pages = usage.pageable + usage.locked + usage.swapped + process->space->map.tables;
    return MAX(1, pages + bias * memory / OOM_BIAS_LIMIT);
}

/* The victim's memory goes at once, so nobody else may run in it again. */
static void kill_sharers(const struct process *victim)
{
    for_each_process(other)
        if (other != victim && process_shares_space(other, victim) && !other->killed_by)
            process_kill(other, SIGKILL,
                         "out of memory while another process was using its memory");
}

struct process *layer_choose_to_kill(void)
{
    struct process *victim = current;
    uint32_t most = pages_held(current);

    for_each_process(process) {
        uint32_t pages = pages_held(process);

        if (pages > most) {
            victim = process;
            most = pages;
        }
    }
    if (victim != current)
        kill_sharers(victim);
    return victim;
}
