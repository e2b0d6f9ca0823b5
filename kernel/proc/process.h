/* A process is a running program: an address space, its counters, and a thread to run in it. */
#pragma once

#include "kernel/proc/thread.h"
#include "mm/space/space.h"

#define MAX_PROCESSES     (MAX_SPACES - 2)
#define PROCESS_NAME_SIZE 24

/* The kernel stands in for Linux's init: it is the parent of the first program and of orphans. */
#define KERNEL_PID 1

struct process {
    int pid; /* 0 in an unused entry */
    char name[PROCESS_NAME_SIZE];
    struct process *parent; /* NULL for the kernel */
    struct link link;       /* in the list of all, oldest first */
    struct thread *thread;  /* the oldest, if a layer adds more; NULL once it has ended */

    struct space *space;
    struct counters counters;

    int killed_by; /* the signal that it will die of, or 0 */
    int wait_status;
    bool is_zombie;  /* it has ended, with a status that its parent has not collected */
    bool is_stopped; /* by a layer; being killed undoes that */
    bool is_copy;    /* of the first program, of which the kernel starts one or more */

    /* The layers' parts, which the core never looks into. */
    struct linux_process *linux;
    struct study_process *study;
};

/* The process of current_thread, or NULL in the scheduler. */
extern struct process *current;

/* No id is used twice. A layer takes its threads' ids from here too. */
extern int last_pid;

/* Returns a process with a thread that will run `start`, and nothing else; or NULL. */
struct process *process_create(void (*start)(void));

/* Frees its entry, and its thread if it still has one; nothing else may be left. */
void process_free(struct process *process);

/* Gives the current process this space, or none. The one that it had is destroyed. */
void process_set_space(struct space *space);

/* Keeps as much of the name as fits. */
void process_set_name(struct process *process, const char *name, uint32_t length);

/* Below MAX_PROCESSES, and different for each process that exists. */
unsigned process_index(const struct process *process);

/* The process after this one, or the first if that is NULL. */
struct process *process_next(const struct process *process);

/* The body of the loop must not free its process. */
#define for_each_process(each) for (struct process * (each) = NULL; ((each) = process_next(each));)

struct process *process_find(int pid);
unsigned process_count(void);
