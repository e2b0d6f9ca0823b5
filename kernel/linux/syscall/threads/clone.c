/* Calls that start and end processes and threads. */
#include "base/abi/threads.h"
#include "base/string.h"
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/threads/tls.h"
#include "kernel/proc/exit.h"

enum {
    /* The flags that go with any kind of clone; and vfork's kind. That of fork has no flag. */
    CLONE_DETAILS = CLONE_SIGNAL | CLONE_SYSVSEM | CLONE_SETTLS | CLONE_PARENT_SETTID |
                    CLONE_CHILD_CLEARTID | CLONE_DETACHED | CLONE_CHILD_SETTID,
    CLONE_AS_VFORK = CLONE_VM | CLONE_VFORK,
};

SYSCALL(SYS_FORK, sys_fork, void)
{
    return process_fork((struct fork_options){.exit_signal = SIGCHLD});
}

SYSCALL(SYS_VFORK, sys_vfork, void)
{
    return process_fork((struct fork_options){.exit_signal = SIGCHLD, .lends_space = true});
}

static bool is_known_kind(uint32_t kind)
{
    bool is_wrong = ((kind & CLONE_THREAD) && !(kind & CLONE_SIGHAND)) ||
                    ((kind & CLONE_SIGHAND) && !(kind & CLONE_VM));

    if (kind == 0 || kind == CLONE_AS_VFORK || kind == CLONE_AS_THREAD)
        return true;
    if (!is_wrong)
        missing_report("a kind of clone other than fork, vfork and a thread");
    return false;
}

SYSCALL(SYS_CLONE, sys_clone, uint32_t flags, vaddr_t stack, vaddr_t parent_tid, vaddr_t tls,
        vaddr_t child_tid)
{
    uint32_t kind = flags & ~CLONE_DETAILS;
    struct tls_segment segments[TLS_ENTRIES];
    struct thread_options options = {stack, flags & CLONE_CHILD_SETTID ? child_tid : 0,
                                     flags & CLONE_CHILD_CLEARTID ? child_tid : 0, segments};

    if (!is_known_kind(kind) || (flags & CLONE_SIGNAL) > SIGNAL_LAST)
        return -EINVAL;
    memcpy(segments, current_thread->linux->tls, sizeof(segments));

    int id = flags & CLONE_SETTLS ? tls_set(segments, tls, false) : 0;
    if (id == 0 && kind == CLONE_AS_THREAD)
        id = thread_start(&options);
    else if (id == 0)
        id = process_fork(
            (struct fork_options){options, flags & CLONE_SIGNAL, kind == CLONE_AS_VFORK});
    if (id > 0 && (flags & CLONE_PARENT_SETTID) && !thread_is_ending())
        user_write(parent_tid, &id, sizeof(id));
    return id;
}

/* What only clone3 can ask for gets ENOSYS, and the C library then manages with clone. */
SYSCALL(SYS_CLONE3, sys_clone3, vaddr_t request, uint32_t size)
{
    struct {
        uint64_t flags, pidfd, child_tid, parent_tid, exit_signal, stack, stack_size, tls;
        uint64_t chosen_pids, chosen_pid_count;
    } wanted = {0};

    if (size < offsetof(__typeof__(wanted), chosen_pids))
        return -EINVAL;
    if (user_read(&wanted, request, MIN(size, sizeof(wanted))) < 0)
        return -EFAULT;
    if (wanted.flags > UINT32_MAX || wanted.chosen_pid_count)
        return -ENOSYS;
    if ((wanted.flags & CLONE_SIGNAL) || wanted.exit_signal > SIGNAL_LAST ||
        ((wanted.flags & CLONE_THREAD) && wanted.exit_signal) ||
        !wanted.stack != !wanted.stack_size)
        return -EINVAL;
    return sys_clone(wanted.flags | wanted.exit_signal, wanted.stack + wanted.stack_size,
                     wanted.parent_tid, wanted.tls, wanted.child_tid);
}

SYSCALL(SYS_SET_TID_ADDRESS, sys_set_tid_address, vaddr_t address)
{
    current_thread->linux->clear_id_at = address;
    return current_thread->linux->id;
}

/* The last thread to end gives the process its status. */
SYSCALL(SYS_EXIT, sys_exit, int code)
{
    if (process_has_threads(current))
        thread_exit();
    process_exit(WAIT_EXITED(code));
}

SYSCALL(SYS_EXIT_GROUP, sys_exit_group, int code)
{
    process_exit(WAIT_EXITED(code));
}
