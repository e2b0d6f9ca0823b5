/* Calls that block, handle and wait for signals. */
#include "base/abi/signals.h"

#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/signal_frame.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

enum {
    SIG_BLOCK,
    SIG_UNBLOCK,
    SIG_SETMASK,
};

SYSCALL(SYS_RT_SIGACTION, sys_rt_sigaction, uint32_t signal, vaddr_t new_action, vaddr_t old_action,
        uint32_t set_size)
{
    if (signal < 1 || signal > SIGNAL_LAST || set_size != sizeof(uint64_t) ||
        (new_action && (signal_bit(signal) & UNSTOPPABLE_SIGNALS)))
        return -EINVAL;

    struct signal_action old = *signal_action_of(current, signal), action;

    if (new_action) {
        if (user_read(&action, new_action, sizeof(action)) < 0)
            return -EFAULT;
        signal_set_action(signal, action);
    }
    return old_action ? user_write(old_action, &old, sizeof(old)) : 0;
}

/* The sets have `size` bytes. Signals that they have no room for stay as they are. */
static int change_blocked(uint32_t how, vaddr_t new_set, vaddr_t old_set, uint32_t size)
{
    uint64_t old = current_thread->linux->blocked, set = how == SIG_SETMASK ? old : 0;

    if (new_set && how > SIG_SETMASK)
        return -EINVAL;
    if (new_set) {
        if (user_read(&set, new_set, size) < 0)
            return -EFAULT;
        if (how != SIG_SETMASK)
            set = how == SIG_BLOCK ? old | set : old & ~set;
        signal_set_blocked(set);
    }
    return old_set ? user_write(old_set, &old, size) : 0;
}

SYSCALL(SYS_RT_SIGPROCMASK, sys_rt_sigprocmask, uint32_t how, vaddr_t new_set, vaddr_t old_set,
        uint32_t set_size)
{
    return set_size == sizeof(uint64_t) ? change_blocked(how, new_set, old_set, set_size) : -EINVAL;
}

/* The C library's swapcontext still uses this older form. */
SYSCALL(SYS_SIGPROCMASK, sys_sigprocmask, uint32_t how, vaddr_t new_set, vaddr_t old_set)
{
    return change_blocked(how, new_set, old_set, sizeof(uint32_t));
}

SYSCALL(SYS_PAUSE, sys_pause, void)
{
    while (sleep_until(NULL, 0))
        continue;
    return -EINTR;
}

static int read_set(uint64_t *set, vaddr_t from, uint32_t size)
{
    return size == sizeof(*set) ? user_read(set, from, size) : -EINVAL;
}

int syscall_block_signals(vaddr_t from, uint32_t size)
{
    uint64_t set;
    int error = read_set(&set, from, size);

    if (!error)
        signal_block_during_call(set);
    return error;
}

SYSCALL(SYS_RT_SIGSUSPEND, sys_rt_sigsuspend, vaddr_t new_set, uint32_t set_size)
{
    int error = syscall_block_signals(new_set, set_size);

    return error ? error : sys_pause();
}

SYSCALL(SYS_RT_SIGPENDING, sys_rt_sigpending, vaddr_t result, uint32_t set_size)
{
    uint64_t set = (current->linux->pending.set | current_thread->linux->pending.set) &
                   current_thread->linux->blocked;

    return set_size <= sizeof(set) ? user_write(result, &set, set_size) : -EINVAL;
}

/* Returns a signal of the set, or a negated errno. */
static int wait_for_signal(uint64_t set, uint64_t deadline)
{
    while (!signal_first_of(set)) {
        if (deadline && time_now() >= deadline)
            return -EAGAIN;
        if (!sleep_until(NULL, deadline))
            return -EINTR;
    }
    return signal_first_of(set);
}

SYSCALL(SYS_RT_SIGTIMEDWAIT, sys_rt_sigtimedwait, vaddr_t wanted, vaddr_t result, vaddr_t timeout,
        uint32_t set_size)
{
    uint64_t set, deadline = 0;
    int error = read_set(&set, wanted, set_size);

    if (error || (timeout && (error = user_time_read(&deadline, timeout, user_timespec()))))
        return error;
    signal_set_awaited(set);

    int signal = wait_for_signal(set, timeout ? deadline + time_read() : 0);
    struct signal_details details = signal > 0 ? signal_take(signal) : (struct signal_details){0};

    signal_set_awaited(0);
    return signal > 0 && result && user_write(result, &details, sizeof(details)) < 0 ? -EFAULT
                                                                                     : signal;
}
SYSCALL_ALIAS(SYS_RT_SIGTIMEDWAIT_TIME64, sys_rt_sigtimedwait);

SYSCALL(SYS_SIGALTSTACK, sys_sigaltstack, vaddr_t new_stack, vaddr_t old_stack)
{
    struct signal_stack old = signal_frame_stack(), stack;

    if (new_stack) {
        if (user_read(&stack, new_stack, sizeof(stack)) < 0)
            return -EFAULT;
        if (old.flags == SS_ONSTACK)
            return -EPERM;
        if (stack.flags > SS_DISABLE)
            return -EINVAL;
        if (stack.flags != SS_DISABLE && stack.size < MINSIGSTKSZ)
            return -ENOMEM;
        current_thread->linux->signal_stack =
            stack.flags == SS_DISABLE ? (struct signal_stack){0} : stack;
    }
    return old_stack ? user_write(old_stack, &old, sizeof(old)) : 0;
}

SYSCALL(SYS_RT_SIGRETURN, sys_rt_sigreturn, void)
{
    return signal_frame_return();
}
