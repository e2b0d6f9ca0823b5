/* Who a process is: its pid, name, group and session. */
#include "base/string.h"
#include "kernel/linux/proc/threads.h"
#include "kernel/linux/syscall/syscall.h"

enum {
    PR_SET_PDEATHSIG = 1,
    PR_GET_PDEATHSIG = 2,
    PR_GET_NAME = 16,
};

SYSCALL(SYS_GETTID, sys_gettid, void)
{
    return current_thread->linux->id;
}

SYSCALL(SYS_GETPPID, sys_getppid, void)
{
    return current->parent ? current->parent->pid : KERNEL_PID;
}

SYSCALL(SYS_GETPGRP, sys_getpgrp, void)
{
    return current->linux->group;
}

SYSCALL(SYS_GETPGID, sys_getpgid, int pid)
{
    const struct process *process = process_find_or_current(pid);

    return process ? process->linux->group : -ESRCH;
}

SYSCALL(SYS_SETPGID, sys_setpgid, int pid, int group)
{
    struct process *process = process_find_or_current(pid);

    if (group < 0)
        return -EINVAL;
    if (!process || (process != current && process->parent != current))
        return -ESRCH;
    process->linux->group = group ? group : process->pid;
    return 0;
}

SYSCALL(SYS_GETSID, sys_getsid, int pid)
{
    const struct process *process = process_find_or_current(pid);

    return process ? process->linux->session : -ESRCH;
}

SYSCALL(SYS_SETSID, sys_setsid, void)
{
    for_each_process(process)
        if (process->linux->group == current->pid)
            return -EPERM;
    return current->linux->session = current->linux->group = current->pid;
}

/* A name that is too long is cut, as on Linux. */
static int set_name(vaddr_t name)
{
    char letters[PROCESS_NAME_SIZE] = {0};
    int length = user_read_string(letters, name, sizeof(letters));

    if (length < 0 && length != -ENAMETOOLONG)
        return length;
    thread_set_name(current_thread, letters, length < 0 ? sizeof(letters) : (uint32_t)length);
    return 0;
}

SYSCALL(SYS_PRCTL, sys_prctl, int option, uint32_t argument)
{
    char name[LINUX_NAME_SIZE] = {0};

    switch (option) {
    case PR_SET_NAME:
        return set_name(argument);
    case PR_GET_NAME:
        memcpy(name, thread_name(current_thread),
               strnlen(thread_name(current_thread), sizeof(name) - 1));
        return user_write(argument, name, sizeof(name));
    case PR_SET_PDEATHSIG:
        if (argument > SIGNAL_LAST)
            return -EINVAL;
        current->linux->orphan_signal = argument;
        return 0;
    case PR_GET_PDEATHSIG:
        return user_write(argument, &current->linux->orphan_signal,
                          sizeof(current->linux->orphan_signal));
    default:
        return -EINVAL;
    }
}
