/* The out-of-memory killer: chooses the largest process to end, so that the others can go on. */
#include "kernel/layer.h"
#include "kernel/linux/proc/state.h"

static uint32_t pages_held(const struct process *process)
{
    if (!process->space || process->linux->is_spared)
        return 0;

    struct space_usage usage = space_usage(process->space);
    return usage.pageable + usage.locked + usage.swapped + process->space->map.tables;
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
    return victim;
}
