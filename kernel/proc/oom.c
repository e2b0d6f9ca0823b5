/* The out-of-memory killer: ends one process, so that the others can go on. */
#include "kernel/proc/oom.h"

#include "kernel/proc/exit.h"
#include "mm/operations/lifetime.h"

static uint32_t pages_held(const struct process *process)
{
    if (!process->space || process->is_spared)
        return 0;

    struct space_usage usage = space_usage(process->space);
    return usage.pageable + usage.locked + usage.swapped + process->space->map.tables;
}

bool oom_kill(const char *shortage, vaddr_t address)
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
    if (!victim->killed_by)
        process_kill(victim, SIGKILL, "out of memory at a fault on 0x%08x: %s", address, shortage);
    if (victim == current)
        return false;
    /* It will never return to user mode, so its pages can go before it runs again. */
    space_clear(victim->space);
    return true;
}
