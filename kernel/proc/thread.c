/* Makes and frees threads. */
#include "kernel/proc/thread.h"

#include "mm/physical/kmem.h"

struct thread *current_thread;

static struct link all = {&all, &all};

struct thread *thread_create(struct process *process, void (*start)(void))
{
    uint8_t *stack = kmem_alloc(KERNEL_STACK_SIZE + PAGE_SIZE);

    if (!stack)
        return NULL;

    struct thread *thread = (struct thread *)(stack + KERNEL_STACK_SIZE);
    *thread = (struct thread){.kernel_stack = stack, .process = process, .state = THREAD_SLEEPING};
    thread->context = context_create(thread_frame(thread), start);
    cpu_state_reset(&thread->cpu);
    list_add_before(&all, &thread->link);
    return thread;
}

void thread_free(struct thread *thread)
{
    list_remove(&thread->link);
    kmem_free(thread->kernel_stack);
}

struct thread *thread_next(const struct thread *thread)
{
    return LIST_NEXT(&all, thread ? &thread->link : &all, struct thread, link);
}
