/* fork and vfork. */
#pragma once

#include "kernel/linux/proc/threads.h"

struct fork_options {
    struct thread_options thread;
    int exit_signal;  /* that the parent gets when the child ends, or 0 */
    bool lends_space; /* as vfork: the child has the parent's memory until exec or exit */
};

/* The child is ready to return 0 from the system call. Returns its pid, or a negated errno. */
int process_fork(struct fork_options options);

/* At the start of a turn: gets the current process's space back, if another holds it. */
void fork_take_space(void);

/* For exec and exit, before the current process's space is destroyed. A shared one is passed on. */
void fork_leave_space(void);
