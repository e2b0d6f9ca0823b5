/* Tables beside the core's own, so that nothing has to be allocated or freed. */
#include "kernel/linux/proc/state.h"

static struct linux_process processes[MAX_PROCESSES];
static struct linux_thread threads[MAX_THREADS];

void linux_attach(struct process *process)
{
    process->linux = &processes[process_index(process)];
    *process->linux = (struct linux_process){.group = process->pid, .session = process->pid};
    process->thread->linux = &threads[thread_index(process->thread)];
    *process->thread->linux = (struct linux_thread){0};
}

/*
 * Even an unused entry is a valid data segment. A program may hold its selector in any register,
 * and reloading an invalid one would fault in the kernel.
 */
void tls_load(void)
{
    const struct tls_segment *tls = current_thread->linux->tls;

    for (unsigned i = 0; i < TLS_ENTRIES; i++)
        gdt_set_user_segment(TLS_FIRST + i, tls[i].base, tls[i].limit, tls[i].limit_in_pages);
}

struct process *process_find_or_current(int pid)
{
    return pid ? process_find(pid) : current;
}

bool process_is_in_user_group(const struct process *process, uint32_t group)
{
    for (uint32_t i = 0; i < process->linux->more_group_count; i++)
        if (process->linux->more_groups[i] == group)
            return true;
    return process->linux->user_group.effective == group;
}

bool process_matches(const struct process *process, int selector)
{
    if (selector > 0)
        return process->pid == selector;
    return selector == -1 ||
           -process->linux->group == (selector ? selector : -current->linux->group);
}
