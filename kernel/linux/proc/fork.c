/* Adds to the core's fork all that a child inherits under Linux; and vfork. */
#include "kernel/linux/proc/fork.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/memory/inherit.h"
#include "kernel/linux/memory/mlock.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/proc/usage.h"
#include "kernel/proc/fork.h"
#include "kernel/study/load_control.h"
#include "kernel/study/storage/transit.h"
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
    child->oom_bias = parent->oom_bias;
    child->started_at = time_now();
    child->first_stack = parent->first_stack;
    child->directory = node_share(parent->directory);
    child->program = node_share(parent->program);
    child->creation_mask = parent->creation_mask;
    memcpy(child->actions, parent->actions, sizeof(child->actions));
    descriptors_copy(&child->files, &parent->files);
}

/* One process at a time holds a space, and is charged for its faults. */
static void pass_space(struct process *from, struct process *to)
{
    to->space = from->space;
    to->space->counters = &to->counters;
    from->space = NULL;
}

void fork_take_space(void)
{
    if (!current->space && current->linux->shared_space && !current_thread->linux->borrower) {
        pass_space(process_sharer(current), current);
        space_activate(current->space);
    }
}

static void lend_space(struct process *child)
{
    struct linux_thread *self = current_thread->linux;

    child->linux->shared_space = current->linux->shared_space = current->space->id;
    child->linux->lender = current_thread;
    self->borrower = child;
    pass_space(current, child);

    /* The child is using this thread's stack, so no handler can run on it. */
    signal_block_during_call(UINT64_MAX);
    while (self->borrower && sleep_until(&self->borrower, 0))
        continue;
    if (self->borrower)
        child->linux->lender = NULL;
    self->borrower = NULL;
    fork_take_space();
}

void fork_leave_space(void)
{
    struct thread *lender = current->linux->lender;
    struct process *sharer = process_sharer(current);

    if (!current->space)
        return; /* the first process has none before its exec */
    thread_release_futexes(sharer != NULL);
    usage_note_peak();
    if (sharer)
        pass_space(current, lender ? lender->process : sharer);
    if (lender) {
        lender->linux->borrower = NULL;
        scheduler_announce(&lender->linux->borrower);
    }
    current->linux->lender = NULL;
    current->linux->shared_space = 0;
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
    if (process_count() == MAX_PROCESSES || !limits_allow_a_thread())
        return -EAGAIN;

    struct process *child = process_copy(thread_store_id, !options.lends_space);
    if (!options.lends_space) /* even a copy that failed has given out permissions */
        transit_hide_range(current->space, 0, KERNEL_BASE);
    if (!child)
        return -ENOMEM;
    inherit_follow_advice(child->space);
    if (child->space && !unlock_pages(child->space)) {
        space_destroy(child->space);
        process_free(child);
        return -ENOMEM;
    }
    inherit(child->linux, current->linux);
    thread_inherit(child->thread, &options.thread);
    child->thread->linux->signal_stack = current_thread->linux->signal_stack;
    limits_inherit(child);
    child->linux->parent_thread = current_thread->linux->id;
    child->linux->exit_signal = options.exit_signal;
    if (child->space)
        transit_hide_range(child->space, 0, KERNEL_BASE);
    load_control_add(child);
    scheduler_make_ready(child->thread);

    int pid = child->pid; /* the child may be gone when the space is back */
    if (options.lends_space)
        lend_space(child);
    return pid;
}
