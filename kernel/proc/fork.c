/* The work behind fork. Memory is shared until it is written: see mm/operations/fork.c. */
#include "kernel/proc/fork.h"

#include "base/string.h"
#include "mm/operations/fork.h"

struct process *process_copy(void (*start)(void), bool copies_space)
{
    struct process *child = process_create(start);

    if (!child)
        return NULL;
    if (copies_space && !(child->space = fork_space(current->space, &child->counters))) {
        process_free(child);
        return NULL;
    }
    child->parent = current;
    memcpy(child->name, current->name, sizeof(child->name));
    cpu_state_save(&child->thread->cpu);
    *thread_frame(child->thread) = *thread_frame(current_thread);
    thread_frame(child->thread)->general.eax = 0;
    return child;
}
