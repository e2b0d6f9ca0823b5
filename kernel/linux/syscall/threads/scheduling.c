/* Calls about which thread runs, and on which CPU. */
#include "kernel/linux/proc/futex_owners.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"
#include "kernel/start/options.h"

/* Linux's other policies, and a flag. */
enum {
    SCHED_BATCH = 3,
    SCHED_IDLE = 5,
    SCHED_DEADLINE = 6,
    SCHED_RESET_ON_FORK = 0x40000000,
};

#define TOP_PRIORITY 99

#define PRIO_PROCESS 0
#define NICE_LEAST   (-20)
#define NICE_MOST    19

/* There is one CPU. Returns the size of the set. */
SYSCALL(SYS_SCHED_GETAFFINITY, sys_sched_getaffinity, int pid, uint32_t size, vaddr_t result)
{
    uint32_t cpus = 1;

    if (size == 0 || size % sizeof(cpus))
        return -EINVAL;
    if (!process_find_or_current(pid))
        return -ESRCH;
    return user_write(result, &cpus, sizeof(cpus)) < 0 ? -EFAULT : (int)sizeof(cpus);
}

SYSCALL(SYS_SCHED_SETAFFINITY, sys_sched_setaffinity, int pid, uint32_t size, vaddr_t set)
{
    uint8_t cpus = 0;

    if (size && user_read(&cpus, set, sizeof(cpus)) < 0)
        return -EFAULT;
    if (!process_find_or_current(pid))
        return -ESRCH;
    return cpus & 1 ? 0 : -EINVAL;
}

SYSCALL(SYS_GETCPU, sys_getcpu, vaddr_t cpu, vaddr_t node)
{
    uint32_t first = 0;

    if (cpu && user_write(cpu, &first, sizeof(first)) < 0)
        return -EFAULT;
    return node ? user_write(node, &first, sizeof(first)) : 0;
}

static bool is_missing(uint32_t policy)
{
    return policy == SCHED_BATCH || policy == SCHED_IDLE || policy == SCHED_DEADLINE;
}

/* These calls name a thread, or the caller by 0. Returns 0 or a negated errno. */
static int find(int id, struct thread **thread)
{
    *thread = id ? thread_find(id) : current_thread;
    return *thread ? 0 : id < 0 ? -EINVAL : -ESRCH;
}

SYSCALL(SYS_SCHED_GETSCHEDULER, sys_sched_getscheduler, int id)
{
    struct thread *thread;
    int error = find(id, &thread);

    return error ? error : (int)thread->linux->policy;
}

SYSCALL(SYS_SCHED_GETPARAM, sys_sched_getparam, int id, vaddr_t result)
{
    struct thread *thread;
    int error = result ? find(id, &thread) : -EINVAL;

    return error ? error
                 : user_write(result, &(uint32_t){thread->linux->priority}, sizeof(uint32_t));
}

SYSCALL(SYS_SCHED_GET_PRIORITY_MAX, sys_sched_get_priority_max, uint32_t policy)
{
    if (policy == SCHED_FIFO || policy == SCHED_RR)
        return TOP_PRIORITY;
    return policy == SCHED_OTHER || is_missing(policy) ? 0 : -EINVAL;
}

SYSCALL(SYS_SCHED_GET_PRIORITY_MIN, sys_sched_get_priority_min, uint32_t policy)
{
    return MIN(sys_sched_get_priority_max(policy), 1);
}

/* Only root may raise a priority beyond the limit, or change that of another user's thread. */
static bool may_set(const struct thread *thread, uint32_t priority)
{
    const struct linux_process *target = thread->process->linux;
    uint32_t user = current->linux->user.effective;

    return process_is_root(current) ||
           ((user == target->user.real || user == target->user.effective) &&
            priority <= MAX(thread->linux->priority, target->limits[RLIMIT_RTPRIO].soft));
}

SYSCALL(SYS_SCHED_SETSCHEDULER, sys_sched_setscheduler, int id, uint32_t policy, vaddr_t parameter)
{
    struct thread *thread;
    uint32_t priority;
    int error = parameter ? find(id, &thread) : -EINVAL;

    if (id == KERNEL_PID)
        return -EPERM;
    if (error || (error = user_read(&priority, parameter, sizeof(priority))))
        return error;
    if (is_missing(policy) || (policy & SCHED_RESET_ON_FORK))
        missing_report("a scheduling policy other than SCHED_OTHER, SCHED_FIFO and SCHED_RR");
    if (policy > SCHED_RR || priority > TOP_PRIORITY || !priority != (policy == SCHED_OTHER))
        return -EINVAL;
    if (!may_set(thread, priority))
        return -EPERM;
    thread->linux->policy = policy;
    thread->linux->priority = priority;
    futex_lend_priority(thread);
    return 0;
}

SYSCALL(SYS_SCHED_SETPARAM, sys_sched_setparam, int id, vaddr_t parameter)
{
    int policy = sys_sched_getscheduler(id);

    return policy < 0 ? policy : sys_sched_setscheduler(id, policy, parameter);
}

SYSCALL(SYS_SCHED_RR_GET_INTERVAL, sys_sched_rr_get_interval, int id, vaddr_t result)
{
    int policy = sys_sched_getscheduler(id);

    if (policy < 0)
        return policy;
    return user_time_write(result, policy == SCHED_FIFO ? 0 : timer_ticks_from(settings->quantum),
                           user_timespec());
}
SYSCALL_ALIAS(SYS_SCHED_RR_GET_INTERVAL_TIME64, sys_sched_rr_get_interval);

/* The result is turned round and moved, so that it is never negative. */
SYSCALL(SYS_GETPRIORITY, sys_getpriority, int kind, int pid)
{
    const struct process *process = process_find_or_current(pid);

    if (kind != PRIO_PROCESS)
        return -EINVAL;
    return process ? NICE_MOST + 1 - process->linux->nice : -ESRCH;
}

SYSCALL(SYS_SETPRIORITY, sys_setpriority, int kind, int pid, int nice)
{
    struct process *process = process_find_or_current(pid);

    if (kind != PRIO_PROCESS)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    nice = MAX(NICE_LEAST, MIN(nice, NICE_MOST));
    if (nice < process->linux->nice && !process_is_root(current))
        return -EACCES;
    if (nice != process->linux->nice)
        missing_report("scheduling by nice values");
    process->linux->nice = nice;
    return 0;
}
