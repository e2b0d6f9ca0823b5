/* What Linux keeps for each process and thread, beyond what the core does. */
#pragma once

#include "base/abi/limits.h"
#include "base/abi/signals.h"
#include "kernel/study/state.h"

#define FIRST_PID       (KERNEL_PID + 1)
#define MAX_MORE_GROUPS 32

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
};

struct linux_process {
    int group, session;
    struct process *lender; /* of its space, from vfork until exec or exit */
    struct usage children;  /* of those that it has waited for, and of theirs */

    struct ids user, user_group;
    uint32_t more_groups[MAX_MORE_GROUPS], more_group_count;

    struct limit limits[RLIMIT_KINDS];
    int nice;

    struct descriptors files;
    struct node *directory, *program;
    uint32_t creation_mask; /* the permissions that its new files do not get */
    uint32_t random_words;  /* that it has drawn */

    struct alarm alarms[MAX_ALARMS];
    uint32_t clock_reads;

    struct signal_action actions[SIGNAL_LAST];
    struct signal_cause causes[SIGNAL_LAST]; /* of those that are pending */
    uint64_t pending;                        /* signals, from bit 0 */
    int exit_signal, orphan_signal; /* for its parent when it ends, and the other way round */

    /* Together, which saves padding. */
    bool is_spared;         /* by the out-of-memory killer, as long as there is another to kill */
    bool has_news;          /* the parent has not seen wait_status */
    bool gave_up_powers;    /* root's, by capset, until its next exec */
    bool chose_stack_limit; /* or else exec takes it from the kernel's settings */
    bool passes_on_locks;   /* to its children: see MCL_CHILDREN */
    bool has_alarms;        /* that are set */
};

#define TLS_FIRST   6 /* in the GDT */
#define TLS_ENTRIES 3

/* A thread-local segment, as set_thread_area describes it. */
struct tls_segment {
    uint32_t base, limit;
    bool limit_in_pages, is_used;
};

/*
 * Names a word in a way that lasts while its page is evicted, and that is the same through every
 * mapping: by an object and a place in it if the memory is shared, or else by a space and an
 * address.
 */
struct futex_key {
    uint32_t owner;
    uint64_t offset;
};

struct futex_wait {
    struct futex_key key;
    uint32_t bits; /* a waker must name one of them; 0 when the thread is not waiting */
};

struct linux_thread {
    struct tls_segment tls[TLS_ENTRIES];
    vaddr_t pid_address; /* where clone was asked to store the pid */
    uint64_t wake_time;  /* by time_now(), while it sleeps; 0 for never */

    struct futex_wait futex;
    vaddr_t robust_futexes;

    struct signal_stack signal_stack;
    uint64_t blocked;       /* signals, from bit 0 */
    uint64_t usual_blocked; /* put aside by a call such as sigsuspend */
    bool has_call_mask;     /* so usual_blocked is in use */
};

/* Gives a new process and its thread their parts. */
void linux_attach(struct process *process);

/* Puts the running thread's segments in the GDT. A segment register must then be loaded again. */
void tls_load(void);

struct process *process_find_or_current(int pid); /* for the calls where 0 means the caller */

/* Whether a number given to kill or wait4 means this process: a pid, 0, -1 or a negated group. */
bool process_matches(const struct process *process, int selector);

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
