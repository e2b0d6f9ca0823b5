/* Hands out entries of the table of threads. */
#include "kernel/proc/thread.h"

#include "mm/physical/kmem.h"

struct thread *current_thread;

static struct thread table[MAX_THREADS];
static struct link all = {&all, &all};

struct thread *thread_create(struct process *process, void (*start)(void))
{
    struct thread *thread = table;

    while (thread->state != THREAD_UNUSED)
        if (++thread == table + MAX_THREADS)
            return NULL;

    uint8_t *stack = kmem_alloc(KERNEL_STACK_SIZE);
    if (!stack)
        return NULL;
    *thread = (struct thread){.kernel_stack = stack, .process = process, .state = THREAD_SLEEPING};
    thread->context = context_create(thread_frame(thread), start);
    cpu_state_reset(&thread->cpu);
    list_add_before(&all, &thread->link);
    return thread;
}

void thread_free(struct thread *thread)
{
    kmem_free(thread->kernel_stack);
    list_remove(&thread->link);
    thread->state = THREAD_UNUSED;
}

unsigned thread_index(const struct thread *thread)
{
    return thread - table;
}

struct thread *thread_next(const struct thread *thread)
{
    return LIST_NEXT(&all, thread ? &thread->link : &all, struct thread, link);
}
