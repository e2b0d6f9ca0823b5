/* Frees what Linux gave a process, and does the work behind wait4. */
#include "kernel/linux/proc/exit.h"

#include "base/abi/errno.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/sleep.h"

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
    signal_tell_parent(current, current->wait_status);
    if (current->parent && !wants_zombies(current->parent))
        current->parent = NULL;
}

static bool is_wanted_child(const struct process *child, int selector, unsigned options)
{
    return child->parent == current && process_matches(child, selector) &&
           ((options & WALL) || (child->linux->exit_signal == SIGCHLD) == !(options & WCLONE));
}

static bool has_wanted_news(const struct process *child, unsigned options)
{
    if (child->is_zombie)
        return options & WEXITED;
    return child->linux->has_news && (options & (child->is_stopped ? WUNTRACED : WCONTINUED)) &&
           !child->killed_by;
}

static void add_usage(struct usage *sum, const struct usage *more)
{
    sum->cpu_time.ticks += more->cpu_time.ticks;
    sum->cpu_time.cycles += more->cpu_time.cycles;
    sum->cpu_time.traps += more->cpu_time.traps;
    for (unsigned i = 0; i < COUNTER_KINDS; i++)
        sum->counters.of[i] += more->counters.of[i];
}

static int collect(struct process *child, unsigned options, struct news *news)
{
    *news = (struct news){
        child->wait_status, signal_cause_of_news(child), {child->study->cpu_time, child->counters}};
    add_usage(&news->usage, &child->linux->children);
    if (!(options & WNOWAIT)) {
        child->linux->has_news = false;
        if (child->is_zombie) {
            add_usage(&current->linux->children, &news->usage);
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
