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

static void inherit(struct linux_process *child, const struct linux_process *parent)
{
    child->group = parent->group;
    child->session = parent->session;
    child->user = parent->user;
    child->gave_up_powers = parent->gave_up_powers;
    child->user_group = parent->user_group;
    memcpy(child->more_groups, parent->more_groups, sizeof(child->more_groups));
    child->more_group_count = parent->more_group_count;
    child->nice = parent->nice;
    child->directory = node_share(parent->directory);
    child->program = node_share(parent->program);
    child->creation_mask = parent->creation_mask;
    memcpy(child->actions, parent->actions, sizeof(child->actions));
    descriptors_copy(&child->files, &parent->files);
}

static void inherit_in_thread(struct linux_thread *child, const struct linux_thread *parent)
{
    child->blocked = parent->blocked;
    child->signal_stack = parent->signal_stack;
    memcpy(child->tls, parent->tls, sizeof(child->tls));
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
    inherit(child->linux, current->linux);
    inherit_in_thread(child->thread->linux, current_thread->linux);
    limits_inherit(child);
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
