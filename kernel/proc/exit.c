/* Frees a process's memory, and keeps its status for its parent. */
#include "kernel/proc/exit.h"

#include "base/log.h"
#include "kernel/layer.h"
#include "kernel/proc/scheduler.h"

static int run_status;

static void abandon_children(void)
{
    for (struct process *process = process_next(NULL), *next; process; process = next) {
        next = process_next(process);
        if (process->parent == current) {
            process->parent = NULL;
            if (process->is_zombie)
                process_free(process);
        }
    }
}

/* The run is over when the first program has ended, or else all the copies of it. */
static void end_copy(int wait_status)
{
    if (!run_status)
        run_status = wait_status_to_exit_status(wait_status);
    current->is_copy = false;
    for_each_process(other)
        if (other->is_copy)
            return;
    for_each_process(other)
        process_doom(other, SIGKILL);
}

void process_exit(int wait_status)
{
    layer_exit(wait_status);
    process_set_space(NULL);
    abandon_children();
    current->wait_status = wait_status;
    current->is_zombie = true;
    if (current->is_copy)
        end_copy(wait_status);
    if (current->parent)
        scheduler_announce(current->parent);
    scheduler_leave();
}

void process_doom(struct process *process, int signal)
{
    if (process->is_zombie)
        return;
    if (!process->killed_by)
        process->killed_by = signal;
    process->is_stopped = false;
    if (process->thread->state == THREAD_SLEEPING)
        scheduler_make_ready(process->thread);
}

void process_kill(struct process *process, int signal, const char *format, ...)
{
    char buffer[160];
    struct text reason = text_in(buffer, sizeof(buffer));
    va_list arguments;

    va_start(arguments, format);
    text_add_list(&reason, format, arguments);
    va_end(arguments);
    log_printf("kernel: killed %s (pid %d): %s\n", process->name, process->pid, buffer);
    process_doom(process, signal);
}

int exit_status_of_run(void)
{
    return run_status;
}
