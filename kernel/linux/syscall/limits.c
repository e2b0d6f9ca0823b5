/* Calls that read and change resource limits. */
#include "kernel/linux/proc/limits.h"

#include "kernel/linux/syscall/syscall.h"

SYSCALL(SYS_UGETRLIMIT, sys_ugetrlimit, uint32_t kind, vaddr_t result)
{
    if (kind >= RLIMIT_KINDS)
        return -EINVAL;
    return user_write(result, &current->linux->limits[kind], sizeof(struct limit));
}

SYSCALL(SYS_SETRLIMIT, sys_setrlimit, uint32_t kind, vaddr_t new_limit)
{
    struct limit limit;

    if (user_read(&limit, new_limit, sizeof(limit)) < 0)
        return -EFAULT;
    return kind < RLIMIT_KINDS ? limits_change(current, kind, limit) : -EINVAL;
}

static uint64_t widen(uint32_t limit)
{
    return limit == RLIM_INFINITY ? UINT64_MAX : limit;
}

SYSCALL(SYS_PRLIMIT64, sys_prlimit64, int pid, uint32_t kind, vaddr_t new_limit, vaddr_t old_limit)
{
    struct process *process = process_find_or_current(pid);
    uint64_t wide[2];

    if (kind >= RLIMIT_KINDS)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    if (!process_is_root(current) && process->linux->user.real != current->linux->user.real)
        return -EPERM;

    uint64_t old[2] = {widen(process->linux->limits[kind].soft),
                       widen(process->linux->limits[kind].hard)};
    if (new_limit) {
        if (user_read(wide, new_limit, sizeof(wide)) < 0)
            return -EFAULT;

        struct limit limit = {MIN(wide[0], RLIM_INFINITY), MIN(wide[1], RLIM_INFINITY)};
        int error = limits_change(process, kind, limit);
        if (error)
            return error;
    }
    return old_limit ? user_write(old_limit, old, sizeof(old)) : 0;
}
