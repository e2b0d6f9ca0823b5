/* Hands out entries of the process table. */
#include "kernel/proc/process.h"

#include "kernel/layer.h"
#include "mm/operations/lifetime.h"

struct process *current;
int last_pid = KERNEL_PID;

static struct process table[MAX_PROCESSES];
static struct link all = {&all, &all};
static unsigned count;

struct process *process_create(void (*start)(void))
{
    struct process *process = table;

    while (process->pid)
        if (++process == table + MAX_PROCESSES)
            return NULL;

    struct thread *thread = thread_create(process, start);
    if (!thread)
        return NULL;
    *process = (struct process){.pid = ++last_pid, .thread = thread};
    list_add_before(&all, &process->link);
    count++;
    layer_create(process);
    return process;
}

void process_free(struct process *process)
{
    if (process->thread)
        thread_free(process->thread);
    list_remove(&process->link);
    process->pid = 0;
    count--;
}

void process_set_space(struct space *space)
{
    if (current->space)
        space_destroy(current->space);
    current->space = space;
    if (space)
        space_activate(space);
}

/* The name goes into messages and JSON, so it keeps only characters that are harmless there. */
void process_set_name(struct process *process, const char *name, uint32_t length)
{
    length = MIN(length, PROCESS_NAME_SIZE - 1);
    for (uint32_t i = 0; i < length; i++) {
        char letter = name[i];

        process->name[i] =
            letter < ' ' || letter > '~' || letter == '"' || letter == '\\' ? '?' : letter;
    }
    process->name[length] = '\0';
}

unsigned process_index(const struct process *process)
{
    return process - table;
}

struct process *process_next(const struct process *process)
{
    return LIST_NEXT(&all, process ? &process->link : &all, struct process, link);
}

struct process *process_find(int pid)
{
    for_each_process(process)
        if (process->pid == pid)
            return process;
    return NULL;
}

unsigned process_count(void)
{
    return count;
}
