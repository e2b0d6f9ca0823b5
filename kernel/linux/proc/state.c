/* Tables beside the core's own, so that nothing has to be allocated or freed. */
#include "kernel/linux/proc/state.h"

static struct linux_process processes[MAX_PROCESSES];

_Static_assert(sizeof(struct thread) + sizeof(struct study_thread) + sizeof(struct linux_thread) <=
                   PAGE_SIZE,
               "the three parts of a thread share one page");

void linux_attach(struct process *process)
{
    process->linux = &processes[process_index(process)];
    *process->linux = (struct linux_process){.group = process->pid, .session = process->pid};
    linux_attach_thread(process->thread, process->pid);
}

void linux_attach_thread(struct thread *thread, int id)
{
    study_attach_thread(thread);
    thread->linux = (struct linux_thread *)(thread->study + 1);
    thread->linux->id = id;
}

struct thread *thread_find(int id)
{
    for_each_thread(thread)
        if (thread->linux->id == id && thread->state != THREAD_ENDED)
            return thread;
    return NULL;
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
    const struct thread *thread = pid ? thread_find(pid) : current_thread;

    return thread ? thread->process : process_find(pid);
}

struct process *process_sharer(const struct process *process)
{
    struct process *found = NULL;

    for_each_process(other)
        if (other != process && process_shares_space(other, process) && (!found || other->space))
            found = other;
    return found;
}

struct space *process_space(const struct process *process)
{
    const struct process *sharer = process->space ? NULL : process_sharer(process);

    return sharer ? sharer->space : process->space;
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
