/* Signals: they can be ignored, blocked or handled, and otherwise have their default actions. */
#pragma once

#include "kernel/linux/proc/state.h"

#define UNSTOPPABLE_SIGNALS (signal_bit(SIGKILL) | signal_bit(SIGSTOP))

/* Here and below, `signal` is from 1 to SIGNAL_LAST. */
static inline uint64_t signal_bit(int signal)
{
    return 1ull << (signal - 1);
}

static inline struct signal_action *signal_action_of(struct process *process, int signal)
{
    return &process->linux->actions[signal - 1];
}

/* The signal whose handler the process should run now, or 0. */
static inline int signal_next(const struct process *process)
{
    uint64_t due = process->linux->pending & ~process->thread->linux->blocked;

    return due ? __builtin_ffsll(due) : 0;
}

/* The first is for the kernel's own signals. A signal that is pending keeps its first cause. */
void signal_send(struct process *process, int signal);
void signal_send_with(struct process *process, int signal, struct signal_cause cause);

/* Takes one of the current process's pending signals, for its handler or for sigtimedwait. */
struct signal_details signal_take(int signal);

/* These change the current process, and then act on the signals that were waiting for that. */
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

/* Sends the signal for a fault to the current process's handler. False if none would run. */
bool signal_try_handler(int signal, int code, vaddr_t address);

/* Leaves a new status for wait4, and sends the parent the signal that goes with it. */
void signal_tell_parent(struct process *process, int wait_status);
struct signal_cause signal_cause_of_news(const struct process *child);
