/* Adds to the core's fork all that a child inherits under Linux; and vfork. */
#include "kernel/linux/proc/fork.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/memory/mlock.h"
#include "kernel/linux/proc/futex.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/fork.h"
#include "kernel/study/load_control.h"
#include "mm/operations/lifetime.h"

static void inherit(struct process *child)
{
    child->linux->group = current->linux->group;
    child->linux->session = current->linux->session;
    child->linux->user = current->linux->user;
    child->linux->gave_up_powers = current->linux->gave_up_powers;
    child->linux->user_group = current->linux->user_group;
    memcpy(child->linux->more_groups, current->linux->more_groups,
           sizeof(child->linux->more_groups));
    child->linux->more_group_count = current->linux->more_group_count;
    child->linux->nice = current->linux->nice;
    limits_inherit(child);
    child->linux->directory = node_share(current->linux->directory);
    child->linux->program = node_share(current->linux->program);
    child->linux->creation_mask = current->linux->creation_mask;
    memcpy(child->linux->actions, current->linux->actions, sizeof(child->linux->actions));
    child->thread->linux->blocked = current_thread->linux->blocked;
    child->thread->linux->signal_stack = current_thread->linux->signal_stack;
    descriptors_copy(&child->linux->files, &current->linux->files);
    memcpy(child->thread->linux->tls, current_thread->linux->tls,
           sizeof(child->thread->linux->tls));
}

/* Runs in the child, since it is the child's memory that is written. */
static void store_pid(void)
{
    if (current_thread->linux->pid_address)
        user_write(current_thread->linux->pid_address, &current->pid, sizeof(current->pid));
}

/* A space has one process at a time, which is charged for its faults. */
static void pass_space(struct process *from, struct process *to)
{
    to->space = from->space;
    to->space->counters = &to->counters;
    from->space = NULL;
}

static void lend_space(struct process *child)
{
    pass_space(current, child);
    child->linux->lender = current;

    /* No handler can run without its memory. */
    signal_block_during_call(UINT64_MAX);
    while (!current->space && sleep_until(&current->space, 0))
        continue;
    if (current->space && !current->space->regions.count && !current->killed_by)
        process_kill(current, SIGKILL, "out of memory while its child was using its memory");
}

void fork_leave_space(void)
{
    if (!current->space) {
        /* Killed while its space was lent. The borrower takes its place. */
        for_each_process(other)
            if (other->linux->lender == current)
                other->linux->lender = current->linux->lender;
        return;
    }
    futex_release_robust();
    if (current->linux->lender) {
        pass_space(current, current->linux->lender);
        scheduler_announce(&current->linux->lender->space);
    }
    current->linux->lender = NULL;
}

/* As on Linux, the child's pages are not locked. */
static bool unlock_pages(struct space *space)
{
    return current->linux->passes_on_locks ||
           !region_locked_bytes(&space->regions, 0, KERNEL_BASE) ||
           unlock_range(space, 0, KERNEL_BASE) == 0;
}

int process_fork(struct fork_options options)
{
    if (process_count() == MAX_PROCESSES || !limits_allow_a_process())
        return -EAGAIN;

    struct process *child = process_copy(store_pid, !options.lends_space);
    if (!child)
        return -ENOMEM;
    if (child->space && !unlock_pages(child->space)) {
        space_destroy(child->space);
        process_free(child);
        return -ENOMEM;
    }
    inherit(child);
    child->thread->linux->pid_address = options.pid_address;
    child->linux->exit_signal = options.exit_signal;
    if (options.stack)
        thread_frame(child->thread)->esp = options.stack;
    load_control_add(child);
    scheduler_make_ready(child->thread);

    int pid = child->pid; /* the child may be gone when the space is back */
    if (options.lends_space)
        lend_space(child);
    return pid;
}
