/*
 * Signals: they can be ignored, blocked or handled, and otherwise have their default actions. The
 * actions are a process's, and each thread blocks its own set. A signal is for one thread, or for
 * the process, which offers it to one thread that wants it.
 */
#pragma once

#include "kernel/linux/proc/state.h"

#define UNSTOPPABLE_SIGNALS (signal_bit(SIGKILL) | signal_bit(SIGSTOP))

static inline struct signal_action *signal_action_of(struct process *process, int signal)
{
    return &process->linux->actions[signal - 1];
}

/* The lowest of a set of signals that the running thread could take now, or 0. */
static inline int signal_first_of(uint64_t set)
{
    uint64_t due = (current_thread->linux->pending.set | current_thread->linux->offered) & set;

    return due ? __builtin_ffsll(due) : 0;
}

/* The signal whose handler the running thread should run now, or 0. */
static inline int signal_next(void)
{
    return signal_first_of(~current_thread->linux->blocked);
}

/* The first is for the kernel's own signals. */
void signal_send(struct process *process, int signal);
void signal_send_with(struct process *process, int signal, struct signal_cause cause);
void signal_send_to_thread(struct thread *thread, int signal, struct signal_cause cause);

/* Tells the running thread of something that its system call has done. */
void signal_raise(int signal);

/* Takes a signal that signal_first_of() has named, for its handler or for sigtimedwait. */
struct signal_details signal_take(int signal);

/* The running thread is ending. Its own signals are dropped, and the process's go to others. */
void signal_leave(void);

/* These change the running thread or its process, and then act on the signals that were waiting. */
void signal_set_awaited(uint64_t awaited);
void signal_set_blocked(uint64_t blocked);
void signal_set_action(int signal, struct signal_action action);

/*
 * Blocks `set` in place of the usual signals until the present call returns. If it returns -EINTR,
 * the set lasts until the handler starts, and the usual one comes back when the handler returns.
 */
void signal_block_during_call(uint64_t set);
void signal_end_call(void);

/* For exec: the handlers were in the old program. */
void signal_forget_handlers(void);

/* Sends the signal for a fault to the running thread's handler. False if none would run. */
bool signal_try_handler(int signal, int code, vaddr_t address);

/* Leaves a new status for wait4, and sends the parent the signal that goes with it. */
void signal_tell_parent(struct process *process, int wait_status);
struct signal_cause signal_cause_of_news(const struct process *child);
