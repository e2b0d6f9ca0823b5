/* A thread is what the scheduler runs: a set of registers, and a stack in the kernel. */
#pragma once

#include "base/list.h"
#include "kernel/cpu/context.h"
#include "mm/types.h"

enum thread_state {
    THREAD_READY, /* or running */
    THREAD_SLEEPING,
    THREAD_ENDED, /* and waiting for the scheduler to free its stack */
};

/* Enough to tell that one instruction has faulted twice. */
struct last_fault {
    struct registers general;
    vaddr_t eip, esp;
    struct fault fault;
    uint32_t repeats;
};

/* It lies just above its stack, at the start of a page. The layers may use the rest of the page. */
struct thread {
    struct cpu_state cpu;
    uint8_t *kernel_stack;
    context_t context;
    struct process *process;
    struct link link; /* in the list of all, oldest first */

    enum thread_state state;
    struct thread *next_ready;
    const void *awaited; /* what a sleeper waits for */
    struct last_fault last_fault;

    /* The layers' parts, which the core never looks into. */
    struct linux_thread *linux;
    struct study_thread *study;
};

/* The thread that is running, or NULL in the scheduler. */
extern struct thread *current_thread;

/*
 * Returns a sleeping thread, or NULL. Once it is made ready it will run `start`, and then enter
 * user mode with the registers in its trap frame.
 */
struct thread *thread_create(struct process *process, void (*start)(void));
void thread_free(struct thread *thread);

/* The thread after this one, or the first if that is NULL. */
struct thread *thread_next(const struct thread *thread);

#define for_each_thread(each) for (struct thread * (each) = NULL; ((each) = thread_next(each));)

/* The registers that the thread had in user mode. */
static inline struct trap_frame *thread_frame(const struct thread *thread)
{
    return (struct trap_frame *)(thread->kernel_stack + KERNEL_STACK_SIZE) - 1;
}
