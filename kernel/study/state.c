/* Tables beside the core's own, so that nothing has to be allocated or freed. */
#include "kernel/study/state.h"

static struct study_process processes[MAX_PROCESSES];
static struct study_space spaces[MAX_SPACES];

void study_attach(struct process *process)
{
    process->study = &processes[process_index(process)];
    *process->study = (struct study_process){.process = process};
    process->study->began_at = time_is_reported() ? time_elapsed() : 0;
}

/* The link that leads to a thread's place in its process's list, or else to the end. */
static struct thread **place_of(const struct thread *thread)
{
    struct thread **link = &thread->process->thread;

    while (*link && *link != thread)
        link = &(*link)->study->sibling;
    return link;
}

void study_attach_thread(struct thread *thread)
{
    thread->study = (struct study_thread *)(thread + 1);
    *place_of(thread) = thread;
    thread->process->study->threads_made++;
}

void study_detach_thread(const struct thread *thread)
{
    *place_of(thread) = thread->study->sibling;
}

bool process_wants_to_run(const struct process *process)
{
    for_each_thread_of(thread, process)
        if (thread->state == THREAD_READY)
            return !process->is_stopped;
    return false;
}

struct study_space *study_of(const struct space *space)
{
    struct study_space *part = &spaces[space_index(space)];

    if (part->id != space->id)
        *part = (struct study_space){.id = space->id,
                                     .waiting_faults = EMPTY_LIST(part->waiting_faults)};
    return part;
}

struct space_usage space_usage(const struct space *space)
{
    struct space_usage usage = {0};
    pte_t *entry;

    for (vaddr_t at = 0; (entry = page_table_next(&space->map, &at, KERNEL_BASE));
         at += PAGE_SIZE) {
        usage.pageable += pte_kind(*entry) == PTE_PAGEABLE;
        usage.locked += pte_kind(*entry) == PTE_LOCKED;
        usage.swapped += pte_kind(*entry) == PTE_SWAPPED;
    }
    return usage;
}
