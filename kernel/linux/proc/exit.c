/* Frees what Linux gave a process, and does the work behind wait4. */
#include "kernel/linux/proc/exit.h"

#include "base/abi/errno.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/proc/usage.h"

static bool wants_zombies(struct process *parent)
{
    const struct signal_action *action = signal_action_of(parent, SIGCHLD);

    return action->handler != SIG_IGN && !(action->flags & SA_NOCLDWAIT);
}

void exit_release(void)
{
    descriptors_close_all(&current->linux->files);
    node_release(current->linux->directory);
    node_release(current->linux->program);
    current->linux->directory = current->linux->program = NULL;
    fork_leave_space();
    process_set_space(NULL);
}

void exit_signal_orphans(void)
{
    for_each_process(child) {
        if (child->parent == current && !child->is_zombie && child->linux->orphan_signal) {
            child->parent = NULL;
            signal_send(child, child->linux->orphan_signal);
        }
    }
}

void exit_tell_parent(void)
{
    pending_drop(&current_thread->linux->pending, UINT64_MAX);
    pending_drop(&current->linux->pending, UINT64_MAX);
    signal_tell_parent(current, current->wait_status);
    if (current->parent && !wants_zombies(current->parent))
        current->parent = NULL;
}

/* The children of a thread that has ended pass to the oldest. */
static bool is_own_child(const struct process *child)
{
    const struct thread *maker = thread_find(child->linux->parent_thread);

    return current_thread == (maker ? maker : current->thread);
}

static bool is_wanted_child(const struct process *child, int selector, unsigned options)
{
    return child->parent == current && process_matches(child, selector) &&
           (!(options & WNOTHREAD) || is_own_child(child)) &&
           ((options & WALL) || (child->linux->exit_signal == SIGCHLD) == !(options & WCLONE));
}

static bool has_wanted_news(const struct process *child, unsigned options)
{
    if (child->is_zombie)
        return options & WEXITED;
    return child->linux->has_news && (options & (child->is_stopped ? WUNTRACED : WCONTINUED)) &&
           !child->killed_by;
}

static int collect(struct process *child, unsigned options, struct news *news)
{
    *news = (struct news){child->wait_status, signal_cause_of_news(child), usage_of_process(child)};
    usage_add(&news->usage, &child->linux->children);
    if (!(options & WNOWAIT)) {
        child->linux->has_news = false;
        if (child->is_zombie) {
            usage_add(&current->linux->children, &news->usage);
            process_free(child);
        }
    }
    return news->cause.pid;
}

int process_wait(int selector, unsigned options, struct news *news)
{
    do {
        bool has_children = false;

        for_each_process(child) {
            if (!is_wanted_child(child, selector, options))
                continue;
            if (has_wanted_news(child, options))
                return collect(child, options, news);
            has_children = true;
        }
        if (!has_children)
            return -ECHILD;
        if (options & WNOHANG)
            return 0;
    } while (sleep_until(current, 0));
    return -EINTR;
}
