/*
 * The calls that start, end and wait for processes; and write, with which they say what they found.
 */
#include "base/log.h"
#include "kernel/call/call.h"
#include "kernel/dev/console.h"
#include "kernel/layer.h"
#include "kernel/proc/exec.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/fork.h"
#include "kernel/proc/scheduler.h"
#include "mm/physical/kmem.h"

static int sys_exit(int code)
{
    process_exit(WAIT_EXITED(code));
}

static int sys_fork(void)
{
    struct process *child = process_copy(NULL, true);

    if (!child)
        return process_count() == MAX_PROCESSES ? -EAGAIN : -ENOMEM;
    scheduler_make_ready(child->thread);
    return child->pid;
}

/* Standard output and standard error are both the console. */
static int sys_write(int descriptor, vaddr_t buffer, uint32_t size)
{
    return descriptor == 1 || descriptor == 2 ? user_drain(buffer, size, console_write) : -EBADF;
}

/* The child with this pid, or any if that is -1. One that has ended comes first. */
static struct process *find_child(int pid)
{
    struct process *found = NULL;

    for_each_process(child)
        if (child->parent == current && (pid == -1 || pid == child->pid))
            found = found && found->is_zombie ? found : child;
    return found;
}

static int sys_waitpid(int pid, vaddr_t result, uint32_t options)
{
    struct process *child;

    if (options & ~WNOHANG)
        return -EINVAL;
    while ((child = find_child(pid)) && !child->is_zombie) {
        if ((options & WNOHANG) || current->killed_by)
            return 0;
        scheduler_sleep(current, false);
    }
    if (!child)
        return -ECHILD;

    int status = child->wait_status;
    pid = child->pid;
    process_free(child);
    return result && user_write(result, &status, sizeof(status)) < 0 ? -EFAULT : pid;
}

/*
 * Appends the strings of a list that ends with NULL, and counts them. Returns 0 or a negated errno.
 */
static int read_strings(struct arguments *arguments, vaddr_t list, uint32_t *count)
{
    for (;; ++*count) {
        vaddr_t string = 0;

        if (list && user_read(&string, list + *count * sizeof(string), sizeof(string)) < 0)
            return -EFAULT;
        if (!string)
            return 0;

        int length = user_read_string(arguments->strings + arguments->size, string,
                                      ARGUMENTS_LIMIT - arguments->size);
        if (length < 0)
            return length == -ENAMETOOLONG ? -E2BIG : length;
        arguments->size += length + 1;
    }
}

static int exec_with(struct exec_request *request, vaddr_t path, vaddr_t argv, vaddr_t environment)
{
    struct arguments *arguments = &request->arguments;
    int error = user_read_string(request->path, path, sizeof(request->path));

    if (error < 0 || (error = read_strings(arguments, argv, &arguments->argument_count)))
        return error;
    if (arguments->argument_count == 0) /* programs count on argv[0], so Linux gives an empty one */
        arguments->size = arguments->argument_count = 1;
    if ((error = read_strings(arguments, environment, &arguments->environment_count)))
        return error;

    error = layer_exec(request);
    if (request->why_not.length)
        log_printf("kernel: cannot run %.100s: %s\n", request->path, request->reason);
    return error;
}

static int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t environment)
{
    struct exec_request *request = exec_request_create();
    int error = request ? exec_with(request, path, argv, environment) : -ENOMEM;

    kmem_free(request);
    return error;
}

static int sys_getpid(void)
{
    return current->pid;
}

static int sys_sched_yield(void)
{
    scheduler_yield();
    return 0;
}

const struct call core_process_calls[] = {
    CALL(1, sys_exit),    CALL(2, sys_fork),    CALL(4, sys_write),         CALL(7, sys_waitpid),
    CALL(11, sys_execve), CALL(20, sys_getpid), CALL(158, sys_sched_yield), {0},
};
