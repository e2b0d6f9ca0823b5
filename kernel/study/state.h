/* What this layer keeps for each process, thread and space of the core's. */
#pragma once

#include "kernel/proc/process.h"
#include "kernel/study/timekeeping.h"

/* See load_control.h. */
struct load {
    struct link place; /* in the line */
    bool is_suspended;
    bool is_beyond_cut;    /* there is no room for it, whether it wants to run or not */
    bool is_deferred;      /* it runs only when the CPU would otherwise be idle */
    bool is_owed_turn;     /* it was called to the front of the line, and has not run since */
    uint64_t suspended_at; /* by time_of_machine() */

    /* For the results. */
    uint32_t suspensions;
    uint64_t suspended_ticks, longest_suspension;
};

/* See need.h. */
struct need {
    uint64_t began_at, last_ran_at; /* by time_of_machine() */

    /* By the process's own CPU time. */
    uint64_t window_began_at, last_fault_at, grew_at;

    uint64_t faults; /* that it had made at the end of its last time slice */
    uint32_t peak;
};

struct study_process {
    struct process *process;
    struct load load;
    struct need need;
    struct cpu_time cpu_time;
    uint64_t disk_ticks;   /* for which any of its threads has waited for the disk */
    uint64_t disk_done_at; /* the latest of its threads' */
    uint64_t began_at;     /* by time_elapsed(), if times are reported */
    uint32_t threads_made; /* the first one included */
    uint32_t retries_awaited;
};

struct study_thread {
    struct thread *sibling;  /* the next younger thread of its process */
    uint64_t disk_done_at;   /* by time_of_machine(); it cannot run before */
    bool awaits_retry;       /* of an instruction whose fault waits for the disk */
    uint32_t waits_in_a_row; /* such waits since it last let others have its place */
    uint8_t priority;        /* see turns.h */
    bool keeps_place;        /* it runs before the others of its priority, this once */
};

/* See working_set.h. */
struct working_set {
    uint32_t window;      /* the number of the present one; 0 until a page is counted in it */
    uint32_t used;        /* pages counted in it */
    uint32_t evicted;     /* how many of those are not resident now */
    uint32_t used_before; /* pages counted in the window before */
    bool is_left_out;     /* of the sum that must fit in memory */
};

struct study_space {
    uint32_t id; /* the space's */
    struct working_set working_set;
    vaddr_t swapped_out_to;     /* while it is suspended, its pages below here have gone */
    struct link waiting_faults; /* oldest first */
    bool is_suspended;          /* by load control, so its pages are the first to go */
    bool has_had_threads;       /* more than one at a time */
};

/* A fault that waits for the disk. Its pages must stay until its instruction is retried. */
struct waiting_fault {
    struct link link;
    const struct fault *fault;
};

/* Gives a new process its part. */
void study_attach(struct process *process);

/* Gives a new thread its part, just after the core's, and adds it to its process's list. */
void study_attach_thread(struct thread *thread);

/* Takes a thread that is not the last out of that list. */
void study_detach_thread(const struct thread *thread);

/* Oldest first. A zombie has none. */
#define for_each_thread_of(each, process)                                                          \
    for (struct thread * (each) = (process)->thread; (each); (each) = (each)->study->sibling)

static inline bool process_has_threads(const struct process *process)
{
    return process->thread && process->thread->study->sibling;
}

/* A space's part is empty at first. */
struct study_space *study_of(const struct space *space);

struct space_usage {
    uint32_t pageable, locked, swapped; /* pages, shared ones included */
};

/* Counts by walking the tables, so it is not for the fault path. */
struct space_usage space_usage(const struct space *space);

/* The most pages that it has had in frames at once, shared and locked ones included. */
static inline uint32_t space_peak_resident(const struct space *space)
{
    return space->map.peak_resident;
}

static inline struct working_set *working_set_of(const struct space *space)
{
    return &study_of(space)->working_set;
}

/* Whether any of its threads is ready, though perhaps waiting for the disk. */
bool process_wants_to_run(const struct process *process);
