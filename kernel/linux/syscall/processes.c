/* Calls that start and end processes. */
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/proc/exit.h"

#define CLONE_SIGNAL         0x000000ff
#define CLONE_VM             0x00000100
#define CLONE_VFORK          0x00004000
#define CLONE_PARENT_SETTID  0x00100000
#define CLONE_CHILD_CLEARTID 0x00200000 /* only another thread could notice */
#define CLONE_CHILD_SETTID   0x01000000
#define CLONE_KNOWN_FLAGS                                                                          \
    (CLONE_SIGNAL | CLONE_VM | CLONE_VFORK | CLONE_PARENT_SETTID | CLONE_CHILD_CLEARTID |          \
     CLONE_CHILD_SETTID)

SYSCALL(SYS_FORK, sys_fork, void)
{
    return process_fork((struct fork_options){.exit_signal = SIGCHLD});
}

SYSCALL(SYS_VFORK, sys_vfork, void)
{
    return process_fork((struct fork_options){.exit_signal = SIGCHLD, .lends_space = true});
}

/* Only as fork or as vfork. */
SYSCALL(SYS_CLONE, sys_clone, uint32_t flags, vaddr_t stack, vaddr_t parent_tid, UNUSED vaddr_t tls,
        vaddr_t child_tid)
{
    if ((flags & (CLONE_VM | CLONE_VFORK)) == CLONE_VM) {
        missing_report("a new thread");
        return -EAGAIN;
    }
    if ((flags & ~CLONE_KNOWN_FLAGS) || (flags & (CLONE_VM | CLONE_VFORK)) == CLONE_VFORK) {
        missing_report("a kind of clone other than fork and vfork");
        return -EINVAL;
    }
    if ((flags & CLONE_SIGNAL) > SIGNAL_LAST)
        return -EINVAL;

    int pid = process_fork((struct fork_options){
        .stack = stack,
        .pid_address = flags & CLONE_CHILD_SETTID ? child_tid : 0,
        .exit_signal = flags & CLONE_SIGNAL,
        .lends_space = flags & CLONE_VM,
    });
    if (pid > 0 && (flags & CLONE_PARENT_SETTID) && !current->killed_by)
        user_write(parent_tid, &pid, sizeof(pid));
    return pid;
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
        !wanted.stack != !wanted.stack_size)
        return -EINVAL;
    return sys_clone(wanted.flags | wanted.exit_signal, wanted.stack + wanted.stack_size,
                     wanted.parent_tid, wanted.tls, wanted.child_tid);
}

SYSCALL(SYS_EXIT_GROUP, sys_exit_group, int code)
{
    process_exit(WAIT_EXITED(code));
}
