/* Sending a signal only marks the process. It acts on the mark when it returns to user mode. */
#include "kernel/linux/proc/signal.h"

#include "kernel/proc/exit.h"
#include "kernel/proc/scheduler.h"

#define STOPPING_SIGNALS                                                                           \
    (signal_bit(SIGSTOP) | signal_bit(SIGTSTP) | signal_bit(SIGTTIN) | signal_bit(SIGTTOU))

static bool is_harmless(int signal)
{
    return signal == SIGCHLD || signal == SIGCONT || signal == SIGURG || signal == SIGWINCH;
}

struct signal_cause signal_cause_of_news(const struct process *child)
{
    int status = child->wait_status;
    struct signal_cause cause = {CLD_EXITED, .pid = child->pid, .user = child->linux->user.real,
                                 .value = status >> 8};

    if (status == WAIT_CONTINUED) {
        cause.code = CLD_CONTINUED;
        cause.value = SIGCONT;
    } else if (status == WAIT_STOPPED(status >> 8)) {
        cause.code = CLD_STOPPED;
    } else if (status != WAIT_EXITED(status >> 8)) {
        cause.code = CLD_KILLED;
        cause.value = status;
    }
    return cause;
}

void signal_tell_parent(struct process *process, int wait_status)
{
    process->wait_status = wait_status;
    process->linux->has_news = true;
    if (!process->parent)
        return;
    scheduler_announce(process->parent);

    struct signal_cause cause = signal_cause_of_news(process);
    int signal = process->linux->exit_signal;

    if (cause.code == CLD_STOPPED || cause.code == CLD_CONTINUED)
        signal = signal_action_of(process->parent, SIGCHLD)->flags & SA_NOCLDSTOP ? 0 : SIGCHLD;
    if (signal)
        signal_send_with(process->parent, signal, cause);
}

static void set_stopped(struct process *process, bool is_stopped, int wait_status)
{
    if (process->is_stopped != is_stopped && !process->killed_by) {
        process->is_stopped = is_stopped;
        signal_tell_parent(process, wait_status);
    }
}

static bool has_handler(struct process *process, int signal)
{
    return signal_action_of(process, signal)->handler > SIG_IGN;
}

static bool is_ignored(struct process *process, int signal)
{
    uint32_t handler = signal_action_of(process, signal)->handler;

    return handler == SIG_IGN || (handler == SIG_DFL && is_harmless(signal));
}

/* A pending signal that is not blocked is always one with a handler. */
static void deliver(struct process *process, int signal)
{
    if ((process->thread->linux->blocked & signal_bit(signal)) || has_handler(process, signal)) {
        process->linux->pending |= signal_bit(signal);
        if (process->thread->state == THREAD_SLEEPING &&
            (signal_next(process) || process->thread->awaited == &process->linux->pending))
            scheduler_make_ready(process->thread);
    } else if (is_ignored(process, signal)) {
        return;
    } else if (signal_bit(signal) & STOPPING_SIGNALS) {
        set_stopped(process, true, WAIT_STOPPED(signal));
    } else {
        process_doom(process, signal);
    }
}

void signal_send_with(struct process *process, int signal, struct signal_cause cause)
{
    if (process->is_zombie)
        return;
    if (signal == SIGCONT) {
        process->linux->pending &= ~STOPPING_SIGNALS;
        set_stopped(process, false, WAIT_CONTINUED);
    } else if (signal_bit(signal) & STOPPING_SIGNALS) {
        process->linux->pending &= ~signal_bit(SIGCONT);
    }
    if (!(process->linux->pending & signal_bit(signal)))
        process->linux->causes[signal - 1] = cause;
    deliver(process, signal);
}

void signal_send(struct process *process, int signal)
{
    signal_send_with(process, signal, (struct signal_cause){.code = SI_KERNEL});
}

struct signal_details signal_take(int signal)
{
    current->linux->pending &= ~signal_bit(signal);
    return (struct signal_details){.signal = signal, .cause = current->linux->causes[signal - 1]};
}

static void deliver_pending(void)
{
    uint64_t due = current->linux->pending & ~current_thread->linux->blocked;

    current->linux->pending &= ~due;
    for (int signal = 1; due; signal++, due >>= 1)
        if (due & 1)
            deliver(current, signal);
}

void signal_set_blocked(uint64_t blocked)
{
    current_thread->linux->blocked = blocked & ~UNSTOPPABLE_SIGNALS;
    deliver_pending();
}

void signal_block_during_call(uint64_t set)
{
    current_thread->linux->usual_blocked = current_thread->linux->blocked;
    current_thread->linux->has_call_mask = true;
    signal_set_blocked(set);
}

void signal_end_call(void)
{
    if (current_thread->linux->has_call_mask) {
        current_thread->linux->has_call_mask = false;
        signal_set_blocked(current_thread->linux->usual_blocked);
    }
}

void signal_set_action(int signal, struct signal_action action)
{
    *signal_action_of(current, signal) = action;
    if (is_ignored(current, signal))
        current->linux->pending &= ~signal_bit(signal);
    deliver_pending();
}

void signal_forget_handlers(void)
{
    for (struct signal_action *it = current->linux->actions;
         it < current->linux->actions + SIGNAL_LAST; it++)
        *it = (struct signal_action){.handler = it->handler == SIG_IGN ? SIG_IGN : SIG_DFL};
    current_thread->linux->signal_stack = (struct signal_stack){0};
    deliver_pending();
}

bool signal_try_handler(int signal, int code, vaddr_t address)
{
    if (!has_handler(current, signal) || (current_thread->linux->blocked & signal_bit(signal)))
        return false;
    signal_send_with(current, signal,
                     (struct signal_cause){code ? code : SI_KERNEL, .address = address});
    return true;
}
