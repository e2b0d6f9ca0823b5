/* What Linux keeps for each process and thread, beyond what the core does. */
#pragma once

#include "base/abi/limits.h"
#include "base/abi/signals.h"
#include "kernel/linux/proc/pending.h"
#include "kernel/study/state.h"

#define FIRST_PID       (KERNEL_PID + 1)
#define MAX_MORE_GROUPS 32

/* In the whole machine, besides the first of each process. */
#define MAX_MORE_THREADS 1024

#define MAX_DESCRIPTORS 256

struct descriptors {
    struct file *files[MAX_DESCRIPTORS];
    bool closes_on_exec[MAX_DESCRIPTORS];
};

/* A process's user, or its group of users. The effective id is the one that gives rights. */
struct ids {
    uint32_t real, effective, saved;
};

/* What getrusage reports. */
struct usage {
    struct cpu_time cpu_time;
    struct counters counters;
    uint32_t waits, preemptions; /* turns that a thread ended itself, and that it did not */
    uint32_t peak_pages;         /* the most that were resident */
};

/* In the order of setitimer's ITIMER_REAL, ITIMER_VIRTUAL and ITIMER_PROF. */
enum clock {
    CLOCK_ELAPSED,
    CLOCK_USER_MODE,
    CLOCK_CPU, /* user mode and kernel together */
    CLOCK_KINDS,
};

/* A process's alarms: setitimer's, one for each clock; RLIMIT_CPU's; and timer_create's. */
enum {
    ALARM_SOFT_LIMIT = CLOCK_KINDS,
    ALARM_HARD_LIMIT,
    ALARM_FIRST_TIMER,
    MAX_ALARMS = ALARM_FIRST_TIMER + 8,
};

struct alarm {
    enum clock clock;
    int signal;                /* 0 for none */
    struct signal_cause cause; /* its code is SI_TIMER once timer_create has taken the alarm */
    uint64_t deadline;         /* 0 if the alarm is not set */
    uint64_t period;           /* 0 if it rings only once */
    uint64_t clock_start;      /* what the program must add, to get the time on its own clock */
    int clock_thread;          /* the id of the thread whose CPU time it counts, or 0 for all */
    int signal_thread;         /* the id of the thread that gets the signal, or 0 for any */
    uint32_t overrun; /* the rings that the last signal which was taken stood for, less 1 */
};

/* Where exec put the stack pointer and the strings. */
struct first_stack {
    vaddr_t pointer, arguments, environment, end;
};

/* The range of oom_score_adj, in thousandths of all memory. The lowest spares a process. */
#define OOM_BIAS_LIMIT 1000

struct linux_process {
    int group, session;
    int parent_thread;     /* the id of the thread that made it */
    struct thread *lender; /* which waits in vfork until this process execs or exits */
    uint32_t shared_space; /* the id of its space, if vfork may have shared that */

    struct usage children; /* of those that it has waited for, and of theirs */
    uint32_t waits, preemptions;
    uint32_t old_peak_pages; /* in the spaces that it has left */

    struct ids user, user_group;
    uint32_t more_groups[MAX_MORE_GROUPS], more_group_count;

    struct limit limits[RLIMIT_KINDS];
    int nice, oom_bias;
    uint64_t started_at; /* by time_now() */
    struct first_stack first_stack;

    struct descriptors files;
    struct node *directory, *program;
    uint32_t creation_mask; /* the permissions that its new files do not get */
    uint32_t random_words;  /* that it has drawn */

    struct alarm alarms[MAX_ALARMS];
    uint32_t clock_reads;

    struct signal_action actions[SIGNAL_LAST];
    struct pending pending;         /* signals that any of its threads may take */
    int exit_signal, orphan_signal; /* for its parent when it ends, and the other way round */

    /* Together, which saves padding. */
    bool is_spared;         /* by the out-of-memory killer, as long as there is another to kill */
    bool has_news;          /* the parent has not seen wait_status */
    bool gave_up_powers;    /* root's, by capset, until its next exec */
    bool chose_stack_limit; /* or else exec takes it from the kernel's settings */
    bool passes_on_locks;   /* to its children: see MCL_CHILDREN */
    bool has_alarms;        /* that are set */
};

#define LINUX_NAME_SIZE 16
#define MAX_HELD_FILES  4

#define TLS_FIRST   6 /* in the GDT */
#define TLS_ENTRIES 3

/* A thread-local segment, as set_thread_area describes it. */
struct tls_segment {
    uint32_t base, limit;
    bool limit_in_pages, is_used;
};

/* Under the two real-time policies a thread has a priority above 0. */
enum scheduling_policy {
    SCHED_OTHER,
    SCHED_FIFO,
    SCHED_RR,
};

struct linux_thread {
    int id;                     /* the pid, in a process's first thread */
    char name[LINUX_NAME_SIZE]; /* see thread_name() */
    bool must_end;              /* since another thread of the process is in exit or exec */
    struct usage usage;         /* in its past turns */

    enum scheduling_policy policy;
    uint8_t priority; /* its own; the holder of a lock may run with that of a waiter */

    struct tls_segment tls[TLS_ENTRIES];
    vaddr_t store_id_at;      /* as it starts */
    vaddr_t clear_id_at;      /* as it ends; a futex, on which pthread_join waits */
    vaddr_t robust_futexes;   /* the list of mutexes that it holds */
    uint64_t wake_time;       /* by time_now(), while it sleeps; 0 for never */
    struct process *borrower; /* the child that it waits for in vfork */

    struct file *held_files[MAX_HELD_FILES]; /* that its system call is using, newest first */

    /* Sets of signals, from bit 0. */
    uint64_t blocked;
    uint64_t usual_blocked; /* put aside by a call such as sigsuspend */
    bool has_call_mask;     /* so usual_blocked is in use */
    uint64_t awaited;       /* by sigtimedwait */
    uint64_t offered;       /* the process's pending signals that this thread is to take */
    struct pending pending; /* those for this thread alone */
    struct signal_stack signal_stack;
};

/* Gives a new process its part, and its thread both layers' parts. */
void linux_attach(struct process *process);
void linux_attach_thread(struct thread *thread, int id);

/* The living thread with this id, or NULL. */
struct thread *thread_find(int id);

/* Whether the running thread should get out of the kernel, since it will never run user code again.
 */
static inline bool thread_is_ending(void)
{
    return current->killed_by || current_thread->linux->must_end;
}

/* Puts the running thread's segments in the GDT. A segment register must then be loaded again. */
void tls_load(void);

/* For the calls where 0 means the caller, and a thread's id means its process. */
struct process *process_find_or_current(int pid);

/* Whether a number given to kill or wait4 means this process: a pid, 0, -1 or a negated group. */
bool process_matches(const struct process *process, int selector);

/*
 * After vfork, the child and the parent's other threads all use one space. It is in the field
 * `space` of whichever process ran last; this finds it wherever it is. A zombie has none.
 */
struct space *process_space(const struct process *process);

static inline bool process_shares_space(const struct process *a, const struct process *b)
{
    return a->linux->shared_space && a->linux->shared_space == b->linux->shared_space;
}

/* Another process that uses the same space, or NULL. The one that holds it comes first. */
struct process *process_sharer(const struct process *process);

static inline bool process_is_root(const struct process *process)
{
    return process->linux->user.effective == 0 && !process->linux->gave_up_powers;
}

bool process_is_in_user_group(const struct process *process, uint32_t group);

/*
 * Pages can go by a system call, so a loop can fault again with all its registers unchanged. That
 * is no retry of one instruction, and must not have the pages of the last fault pinned.
 */
static inline void linux_forget_needed_pages(void)
{
    current_thread->last_fault.fault = (struct fault){0};
}
