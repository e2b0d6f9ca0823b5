/* Calls that send a signal to processes, or to one thread. */
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/syscall/syscall.h"

static bool may_signal(const struct process *target, int signal)
{
    const struct ids *from = &current->linux->user, *to = &target->linux->user;

    return process_is_root(current) || from->real == to->real || from->real == to->saved ||
           from->effective == to->real || from->effective == to->saved ||
           (signal == SIGCONT && target->linux->session == current->linux->session);
}

/* To the process if `thread` is NULL. The signal 0 only asks whether one could be sent. */
static int send(struct process *process, struct thread *thread, uint32_t signal,
                struct signal_cause cause)
{
    if (signal > SIGNAL_LAST)
        return -EINVAL;
    if (!may_signal(process, signal))
        return -EPERM;
    if (signal >= SIGRTMIN && cause.code != SI_USER &&
        pending_count() >= MIN(process->linux->limits[RLIMIT_SIGPENDING].soft, MAX_QUEUED_SIGNALS))
        return -EAGAIN;
    if (signal && thread)
        signal_send_to_thread(thread, signal, cause);
    else if (signal)
        signal_send_with(process, signal, cause);
    return 0;
}

static int send_to_process(int pid, uint32_t signal, struct signal_cause cause)
{
    struct process *process = pid > 0 ? process_find_or_current(pid) : NULL;

    if (pid == KERNEL_PID) /* like Linux's init, it is root's and takes no notice */
        return process_is_root(current) || !current->linux->user.real ? 0 : -EPERM;
    return process ? send(process, NULL, signal, cause) : -ESRCH;
}

/* In any process, if `pid` is 0. A main thread that has ended can still be named, to no effect. */
static int send_to_thread(int pid, int id, uint32_t signal, struct signal_cause cause)
{
    struct thread *thread = thread_find(id);
    struct process *process = thread ? thread->process : process_find(id);

    if (!process || (pid && pid != process->pid))
        return -ESRCH;
    return send(process, thread, thread || signal > SIGNAL_LAST ? signal : 0, cause);
}

static struct signal_cause sent_by_caller(int code)
{
    return (struct signal_cause){code, .pid = current->pid, .user = current->linux->user.real};
}

SYSCALL(SYS_KILL, sys_kill, int selector, uint32_t signal)
{
    int result = -ESRCH;

    if (signal > SIGNAL_LAST)
        return -EINVAL;
    if (selector > 0)
        return send_to_process(selector, signal, sent_by_caller(SI_USER));
    for_each_process(process) {
        /* As on Linux, "everyone" leaves out the caller and the process that all depends on. */
        if (!process_matches(process, selector) ||
            (selector == -1 && (process == current || process->is_copy)))
            continue;

        int error = send(process, NULL, signal, sent_by_caller(SI_USER));
        result = result ? error : 0;
    }
    return result;
}

SYSCALL(SYS_TKILL, sys_tkill, int id, uint32_t signal)
{
    return id > 0 ? send_to_thread(0, id, signal, sent_by_caller(SI_TKILL)) : -EINVAL;
}

SYSCALL(SYS_TGKILL, sys_tgkill, int pid, int id, uint32_t signal)
{
    return pid > 0 && id > 0 ? send_to_thread(pid, id, signal, sent_by_caller(SI_TKILL)) : -EINVAL;
}

static int read_cause(struct signal_cause *cause, vaddr_t from, int target)
{
    struct signal_details details;

    if (user_read(&details, from, sizeof(details)) < 0)
        return -EFAULT;
    *cause = details.cause;

    /* These codes would pass the signal off as the kernel's. */
    return target != current_thread->linux->id && (cause->code >= 0 || cause->code == SI_TKILL)
               ? -EPERM
               : 0;
}

SYSCALL(SYS_RT_SIGQUEUEINFO, sys_rt_sigqueueinfo, int pid, uint32_t signal, vaddr_t from)
{
    struct signal_cause cause;
    int error = read_cause(&cause, from, pid);

    return error ? error : send_to_process(pid, signal, cause);
}

SYSCALL(SYS_RT_TGSIGQUEUEINFO, sys_rt_tgsigqueueinfo, int pid, int id, uint32_t signal,
        vaddr_t from)
{
    struct signal_cause cause;
    int error = pid > 0 && id > 0 ? read_cause(&cause, from, id) : -EINVAL;

    return error ? error : send_to_thread(pid, id, signal, cause);
}
