/* Sending a signal only marks a thread. It acts on the mark when it returns to user mode. */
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

static bool blocks(const struct thread *thread, int signal)
{
    return thread->linux->blocked & signal_bit(signal);
}

static bool wants(const struct thread *thread, int signal)
{
    return !thread->linux->must_end &&
           (!blocks(thread, signal) || (thread->linux->awaited & signal_bit(signal)));
}

static void drop_everywhere(struct process *process, uint64_t set)
{
    pending_drop(&process->linux->pending, set);
    for_each_thread_of(thread, process) {
        pending_drop(&thread->linux->pending, set);
        thread->linux->offered &= ~set;
    }
}

/* A timer remembers how many rings its last signal stood for. */
static struct signal_cause take_from(struct pending *pending, struct process *process, int signal)
{
    struct signal_cause cause = pending_take(pending, signal);

    if (cause.code == SI_TIMER && cause.timer < MAX_ALARMS)
        process->linux->alarms[cause.timer].overrun = cause.overrun;
    return cause;
}

/* The thread wants this pending signal. One that stays and is not blocked always has a handler. */
static void deliver(struct thread *thread, struct pending *pending, int signal)
{
    struct process *process = thread->process;

    if (blocks(thread, signal) || has_handler(process, signal)) {
        if (thread->state == THREAD_SLEEPING)
            scheduler_make_ready(thread);
        return;
    }
    while (pending->set & signal_bit(signal))
        take_from(pending, process, signal);
    thread->linux->offered &= process->linux->pending.set;
    if (signal_bit(signal) & STOPPING_SIGNALS && !is_ignored(process, signal))
        set_stopped(process, true, WAIT_STOPPED(signal));
    else if (!is_ignored(process, signal))
        process_doom(process, signal);
}

/* As on Linux, the main thread is asked first; but a profiler's signal is about the one that ran.
 */
static struct thread *choose_taker(const struct process *process, int signal)
{
    if ((signal == SIGPROF || signal == SIGVTALRM) && process == current &&
        wants(current_thread, signal))
        return current_thread;
    for_each_thread_of(thread, process)
        if (wants(thread, signal))
            return thread;
    return NULL;
}

/* Finds a thread for each of the process's pending signals that has none. */
static void make_offers(struct process *process)
{
    uint64_t left = process->linux->pending.set;

    for (const struct thread *it = process->thread; left && it; it = it->study->sibling)
        left &= ~it->linux->offered;
    for (; left; left &= left - 1) {
        int signal = __builtin_ffsll(left);
        struct thread *taker = choose_taker(process, signal);

        if (taker) {
            taker->linux->offered |= signal_bit(signal);
            deliver(taker, &process->linux->pending, signal);
        }
    }
}

/* Stopping and continuing act at once, and each cancels the other. */
static void prepare(struct process *process, int signal)
{
    if (signal == SIGCONT) {
        drop_everywhere(process, STOPPING_SIGNALS);
        set_stopped(process, false, WAIT_CONTINUED);
    } else if (signal_bit(signal) & STOPPING_SIGNALS) {
        drop_everywhere(process, signal_bit(SIGCONT));
    }
}

void signal_send_with(struct process *process, int signal, struct signal_cause cause)
{
    if (process->is_zombie)
        return;
    prepare(process, signal);
    pending_add(&process->linux->pending, signal, cause);
    make_offers(process);
}

/* Not inlined, to keep the path of a fault short. */
__attribute__((noinline)) void signal_send_to_thread(struct thread *thread, int signal,
                                                     struct signal_cause cause)
{
    prepare(thread->process, signal);
    pending_add(&thread->linux->pending, signal, cause);
    if (wants(thread, signal))
        deliver(thread, &thread->linux->pending, signal);
}

void signal_send(struct process *process, int signal)
{
    signal_send_with(process, signal, (struct signal_cause){.code = SI_KERNEL});
}

void signal_raise(int signal)
{
    signal_send_to_thread(current_thread, signal, (struct signal_cause){.code = SI_KERNEL});
}

struct signal_details signal_take(int signal)
{
    struct pending *pending = &current_thread->linux->pending;

    if (!(pending->set & signal_bit(signal))) {
        pending = &current->linux->pending;
        current_thread->linux->offered &= ~signal_bit(signal);
    }
    return (struct signal_details){.signal = signal, .cause = take_from(pending, current, signal)};
}

/* Looks again at a thread's signals, when what it wants or what they do has changed. */
static void review(struct thread *thread)
{
    for (uint64_t left = thread->linux->offered; left; left &= left - 1) {
        int signal = __builtin_ffsll(left);

        if (!wants(thread, signal) || !has_handler(thread->process, signal))
            thread->linux->offered &= ~signal_bit(signal);
    }
    for (uint64_t due = thread->linux->pending.set & ~thread->linux->blocked; due; due &= due - 1)
        deliver(thread, &thread->linux->pending, __builtin_ffsll(due));
    make_offers(thread->process);
}

void signal_leave(void)
{
    pending_drop(&current_thread->linux->pending, UINT64_MAX);
    current_thread->linux->must_end = true;
    review(current_thread);
}

void signal_set_blocked(uint64_t blocked)
{
    current_thread->linux->blocked = blocked & ~UNSTOPPABLE_SIGNALS;
    review(current_thread);
}

void signal_set_awaited(uint64_t awaited)
{
    current_thread->linux->awaited = awaited & ~UNSTOPPABLE_SIGNALS;
    review(current_thread);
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
        drop_everywhere(current, signal_bit(signal));
    for_each_thread_of(thread, current)
        review(thread);
}

void signal_forget_handlers(void)
{
    for (struct signal_action *it = current->linux->actions;
         it < current->linux->actions + SIGNAL_LAST; it++)
        *it = (struct signal_action){.handler = it->handler == SIG_IGN ? SIG_IGN : SIG_DFL};
    current_thread->linux->signal_stack = (struct signal_stack){0};
    review(current_thread);
}

bool signal_try_handler(int signal, int code, vaddr_t address)
{
    if (!has_handler(current, signal) || blocks(current_thread, signal))
        return false;
    signal_send_to_thread(current_thread, signal,
                          (struct signal_cause){code ? code : SI_KERNEL, .address = address});
    return true;
}
