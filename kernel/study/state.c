/* Tables beside the core's own, so that nothing has to be allocated or freed. */
#include "kernel/study/state.h"

static struct study_process processes[MAX_PROCESSES];
static struct study_thread threads[MAX_THREADS];
static struct study_space spaces[MAX_SPACES];

void study_attach(struct process *process)
{
    process->study = &processes[process_index(process)];
    *process->study = (struct study_process){.process = process};
    process->study->began_at = time_is_reported() ? time_elapsed() : 0;
    process->thread->study = &threads[thread_index(process->thread)];
    *process->thread->study = (struct study_thread){0};
}

struct study_space *study_of(const struct space *space)
{
    struct study_space *part = &spaces[space_index(space)];

    if (part->id != space->id)
        *part = (struct study_space){.id = space->id};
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
