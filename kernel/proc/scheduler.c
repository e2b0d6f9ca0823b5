/* The scheduler has its own stack. A thread switches to it, and it switches to the next thread. */
#include "kernel/proc/scheduler.h"

#include "base/log.h"
#include "kernel/layer.h"
#include "kernel/proc/slice.h"
#include "mm/operations/lifetime.h"

const char any_event;

static context_t scheduler_context;
static struct thread *ready, **ready_end = &ready;
static unsigned deadlines; /* how many sleepers have one */

void scheduler_make_ready(struct thread *thread)
{
    thread->state = THREAD_READY;
    thread->next_ready = NULL;
    *ready_end = thread;
    ready_end = &thread->next_ready;
}

/* Takes the first thread that may run out of the queue. */
static struct thread *take_next(void)
{
    struct thread **link = &ready;

    layer_await_work();
    while (!layer_may_run(*link))
        link = &(*link)->next_ready;

    struct thread *next = *link;
    *link = next->next_ready;
    if (!*link)
        ready_end = link;
    return next;
}

static void run(struct thread *thread)
{
    current_thread = thread;
    current = thread->process;
    if (current->space)
        space_activate(current->space);
    gdt_set_kernel_stack(thread->kernel_stack + KERNEL_STACK_SIZE);
    layer_begin_turn();
    cpu_state_load(&thread->cpu);
    slice_start();
    context_switch(&scheduler_context, thread->context);
    cpu_state_save(&thread->cpu);
    layer_end_turn();
    current_thread = NULL;
    current = NULL;
}

/* A thread cannot free the stack that it runs on. */
static void bury(struct thread *thread)
{
    struct process *process = thread->process;

    thread_free(thread);
    if (!process->is_zombie)
        return; /* a layer has given it other threads */
    process->thread = NULL;
    if (!process->parent)
        process_free(process);
}

void scheduler_run(void)
{
    while (process_count()) {
        struct thread *next = take_next();

        run(next);
        if (next->state == THREAD_ENDED)
            bury(next);
    }
}

void scheduler_yield(void)
{
    scheduler_make_ready(current_thread);
    context_switch(&current_thread->context, scheduler_context);
}

void scheduler_sleep(const void *event, bool has_deadline)
{
    current_thread->state = THREAD_SLEEPING;
    current_thread->awaited = event;
    deadlines += has_deadline;
    context_switch(&current_thread->context, scheduler_context);
    deadlines -= has_deadline;
}

void scheduler_announce(const void *event)
{
    for_each_thread(thread) {
        if (thread->state == THREAD_SLEEPING &&
            (thread->awaited == event || thread->awaited == &any_event)) {
            layer_wake(thread);
            scheduler_make_ready(thread);
        }
    }
}

void scheduler_leave(void)
{
    current_thread->state = THREAD_ENDED;
    context_switch(&current_thread->context, scheduler_context);
    panic("a thread that had ended was run");
}

bool scheduler_has_competition(void)
{
    return ready || deadlines;
}
